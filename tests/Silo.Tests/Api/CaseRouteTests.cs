using System.Net;
using System.Text.Json;

namespace RevisionGrid.Silo.Tests.Api;

public class CaseRouteTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string WithVariables =
        """{"variables": [{"name": "age", "center": 60, "scale": 15}, {"name": "sex", "levels": ["female", "male"]}]}""";

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task RepeatGivesTheFirstAnswerEvenAfterLearning()
    {
        var model = await silo.Model();
        var first = await Api.Post<Prediction>($"{model}/predictions", """{"site": "North", "id": "a", "score": 0.2}""");
        await Api.Feed(model, SimulatedCases.Make(1, 100, shift: 1.5));
        silo.Clock.Advance(TimeSpan.FromMinutes(5));

        Assert.Equal(first, await Api.Post<Prediction>($"{model}/predictions", """{"site": " NORTH ", "id": "a", "score": 0.2}"""));
        Assert.True(
            (await Api.Post<Prediction>($"{model}/predictions", """{"site": "north", "id": "b", "score": 0.2}""")).Risk > first.Risk + 0.1
        );
        Assert.Equal(102, (await Api.Get<SiteStatus>($"{model}/sites/north")).Cases);
    }

    [Theory]
    [InlineData("""{"site": "n", "id": "a", "score": 0.3, "time": "2026-01-01", "values": {"age": 70}}""", "score")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.2, "time": "2026-01-02", "values": {"age": 70}}""", "time")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.2, "time": "2026-01-01", "values": {"age": 71}}""", "values")]
    public async Task SameIdWithOtherContentIsAConflict(string body, string field)
    {
        var model = await silo.Model(WithVariables);
        var first = await Api.Post<Prediction>(
            $"{model}/predictions",
            """{"site": "n", "id": "a", "score": 0.2, "time": "2026-01-01", "values": {"age": 70}}"""
        );

        (await Api.Post($"{model}/predictions", body)).AssertRefused(HttpStatusCode.Conflict, field);
        Assert.Equal(
            first,
            await Api.Post<Prediction>(
                $"{model}/predictions",
                """{"site": "n", "id": "a", "score": 0.2, "values": {"AGE": 70, "sex": null}}"""
            )
        );
    }

    [Theory]
    [InlineData("""{"site": "n", "id": "a", "score": 37}""", "score")]
    [InlineData("""{"site": "n", "id": "a", "score": "NaN"}""", "score")]
    [InlineData("""{"site": "n", "id": "a", "score": NaN}""", "score")]
    [InlineData("""{"site": "n", "id": "a", "score": 1e999}""", "score")]
    [InlineData("""{"site": "n", "id": "a", "score": null}""", "score")]
    [InlineData("""{"site": "n", "id": "a"}""", "score")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.1, "score": 0.2}""", "score")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.1, "scroe": 0.2}""", "scroe")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.1, "values": {"agee": 70}}""", "values.agee")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.1, "values": {"age": "old"}}""", "values.age")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.1, "values": {"age": [1]}}""", "values.age")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.1, "time": "2062-01-01"}""", "time")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.1, "time": "1900-01-01"}""", "time")]
    [InlineData("""{"site": "n", "id": "a", "score": 0.1, "time": "03/04/2025"}""", "time")]
    [InlineData("""{"site": "n", "id": " ", "score": 0.1}""", "id")]
    [InlineData("""{"site": "n", "id": null, "score": 0.1}""", "id")]
    [InlineData("""{"site": "n", "id": 1.5, "score": 0.1}""", "id")]
    [InlineData("""{"site": "n", "id": "a\u0000", "score": 0.1}""", "id")]
    [InlineData("""{"site": "n", "id": "\ud800", "score": 0.1}""", "id")]
    [InlineData("""{"site": "a\nb", "id": "a", "score": 0.1}""", "site")]
    [InlineData("""{"id": "a", "score": 0.1}""", "site")]
    [InlineData("""[{"site": "n", "id": "a", "score": 0.1}, {"site": "n", "id": "b", "score": NaN}]""", "[1].score")]
    [InlineData("", null)]
    [InlineData("null", null)]
    [InlineData("""[{"site": "n", "id": "a", "score": 0.1}""", null)]
    [InlineData("""[{"site": "n", "id": "a", "score": 0.1}] []""", null)]
    public async Task BadPredictionNamesItsFieldAndChangesNothing(string body, string? field)
    {
        var model = await silo.Model(WithVariables);

        (await Api.Post($"{model}/predictions", body)).AssertRefused(HttpStatusCode.BadRequest, field);
        Assert.Equal(0, (await Api.Get<ModelListing[]>("models")).Single(listed => $"models/{listed.Model}" == model).Sites);
    }

    [Fact]
    public async Task OutcomeIsLearnedOnce()
    {
        var model = await silo.Model();
        await Api.Post<Prediction>($"{model}/predictions", """{"site": 12, "id": 7, "score": 0.2}""");

        (await Api.Post($"{model}/outcomes", """{"site": "12", "id": "7", "outcome": 2}""")).AssertRefused(
            HttpStatusCode.BadRequest,
            "outcome"
        );
        (await Api.Post($"{model}/outcomes", """{"site": "12", "id": "8", "outcome": 1}""")).AssertRefused(HttpStatusCode.NotFound, "id");
        (await Api.Post($"{model}/outcomes", """{"site": "13", "id": "7", "outcome": 1}""")).AssertRefused(HttpStatusCode.NotFound, "id");
        var statuses = await Task.WhenAll(
            Enumerable
                .Range(0, 20)
                .Select(_ => Api.Post<OutcomeReceipt>($"{model}/outcomes", """{"site": "12", "id": "7", "outcome": 1}"""))
        );
        (await Api.Post($"{model}/outcomes", """{"site": "12", "id": "7", "outcome": 0}""")).AssertRefused(
            HttpStatusCode.Conflict,
            "outcome"
        );

        Assert.Equal(
            (1, 19),
            (statuses.Count(r => r.Status is OutcomeStatus.Learned), statuses.Count(r => r.Status is OutcomeStatus.Duplicate))
        );
        Assert.Equal(1, (await Api.Get<SiteStatus>($"{model}/sites/12")).Learned);
        (await Api.Get($"{model}/sites/13")).AssertRefused(HttpStatusCode.NotFound, "site");
    }

    [Fact]
    public async Task BatchAnswersInOrderAndRefusesItemsOneByOne()
    {
        var model = await silo.Model();
        var items = await Api.Post<JsonElement[]>(
            $"{model}/predictions",
            """
            [{"site": "a", "id": "1", "score": 0.1}, {"site": "b", "id": "2", "score": 37}, {"site": "b", "id": "3", "score": "high"},
             {"site": "A", "id": "1", "score": 0.5}, {"id": "4", "score": 0.1}, null, {"site": "b", "id": "5", "score": 0.4}]
            """
        );

        Assert.Equal(["1", "2", "3", "1", "4", null, "5"], items.Select(item => item.GetProperty("id").GetString()));
        Assert.Equal(
            [200, 400, 400, 409, 400, 400, 200],
            items.Select(item => item.TryGetProperty("error", out _) ? item.GetProperty("status").GetInt32() : 200)
        );
        Assert.Equal("[]", (await Api.Post($"{model}/outcomes", "[]")).Text);
        (await Api.Post("models/absent/outcomes", "[]")).AssertRefused(HttpStatusCode.NotFound, "model");
        (await Api.Post("models/absent/predictions", """[{"site": "a", "id": "1", "score": 0.1}]""")).AssertRefused(
            HttpStatusCode.NotFound,
            "model"
        );
    }

    [Fact]
    public async Task InputPastALimitIsRefusedWithTheLimit()
    {
        var model = await silo.Model();
        Assert.Contains(
            "10,000",
            await Refusal(SimulatedCases.Make(1, 10_001).Select(item => item.Prediction), HttpStatusCode.RequestEntityTooLarge)
        );
        Assert.Contains("16 MB", await Refusal(new string(' ', Limits.RequestBytes + 1), HttpStatusCode.RequestEntityTooLarge));
        Assert.Contains(
            "200",
            await Refusal(
                new
                {
                    site = "a",
                    id = new string('x', 201),
                    score = 0.1,
                },
                HttpStatusCode.BadRequest
            )
        );
        Assert.Contains(
            "100",
            await Refusal(
                new
                {
                    site = new string('x', 101),
                    id = "1",
                    score = 0.1,
                },
                HttpStatusCode.BadRequest
            )
        );
        await silo.Execute("update models set sites = 20000 where model_key = @name", new { name = model.Split('/')[1] });
        Assert.Contains("20,000", await Refusal("""{"site": "a", "id": "1", "score": 0.1}""", HttpStatusCode.BadRequest));

        async Task<string> Refusal(object body, HttpStatusCode status)
        {
            var reply = await Api.Post($"{model}/predictions", body);
            Assert.Equal(status, reply.Status);
            return reply.Json.GetProperty("detail").GetString()!;
        }
    }

    [Fact]
    public async Task UnknownLevelAndMissingValueAreServedAndCounted()
    {
        var model = await silo.Model(WithVariables);
        await Api.Post<Prediction[]>(
            $"{model}/predictions",
            """
            [{"site": "n", "id": "1", "score": 0.1, "values": {"age": 50, "sex": "intersex"}}, {"site": "n", "id": "2", "score": 0.1},
             {"site": "n", "id": "3", "score": 0.1, "values": {"age": 50, "sex": " Male"}}]
            """
        );

        var status = await Api.Get<SiteStatus>($"{model}/sites/n");
        Assert.Equal((3, 1, 2), (status.Cases, status.UnknownLevels, status.MissingValues));
        Assert.Equal("intersex", (await Api.Get<CaseDetails>($"{model}/sites/n/cases/1")).Values["sex"].Text);
    }

    [Fact]
    public async Task AwkwardNamesStayApartAndCanBeAddressed()
    {
        var model = await silo.Model();
        string[] names =
        [
            "<b>A&E / \"West\"</b>",
            "a/b",
            "a%2Fb",
            "beef",
            "0beef",
            "a+b",
            "a b",
            "Hôpital Nord",
            "'; drop table sites; --",
            "東京?#",
        ];
        await Api.Post<Prediction[]>(
            $"{model}/predictions",
            names.Select(
                (name, i) =>
                    new
                    {
                        site = name,
                        id = name,
                        score = (i + 1) / 20.0,
                    }
            )
        );

        foreach (var (i, name) in names.Index())
        {
            var found = await Api.Get<CaseDetails>(
                $"{model}/sites/{Uri.EscapeDataString(name.ToUpperInvariant())}/cases/{Uri.EscapeDataString(name)}"
            );
            Assert.Equal((name, (i + 1) / 20.0), (found.Site, found.Score));
        }
    }

    [Fact]
    public async Task OnlyThresholdsOfASpecCanChange()
    {
        var model = await silo.Model("""{"method": "blr"}""");

        Assert.Equal(HttpStatusCode.OK, (await Api.Put(model.ToUpperInvariant(), """{"method": "blr", "batchSize": 1}""")).Status);
        Assert.Equal(HttpStatusCode.OK, (await Api.Put(model, """{"method": "blr", "thresholds": [0.2]}""")).Status);
        (await Api.Put(model, "{}")).AssertRefused(HttpStatusCode.Conflict, "spec");
        (await Api.Put("models/new", """{"metod": "blr"}""")).AssertRefused(HttpStatusCode.BadRequest, "metod");
        (await Api.Put("models/new", """{"prior": {"mean": [0, 1], "covariance": [[1, 2], [2, 1]]}}""")).AssertRefused(
            HttpStatusCode.BadRequest,
            "prior.covariance"
        );
        (await Api.Get("models/new")).AssertRefused(HttpStatusCode.NotFound, "model");
        Assert.Equal([0.2], (await Api.Get<ModelDetails>(model)).Spec.Thresholds);
    }
}
