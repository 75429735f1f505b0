using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class VersionTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr"}""";

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task RelearningGivesWhatTheNewSpecWouldHaveLearnedAndOldAnswersStand()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedCases.Make(1, 200, shift: 1));
        var first = await Api.Feed(model, cases);
        var refused = await Api.Put(model, """{"method": "blr"}""");
        refused.AssertRefused(HttpStatusCode.Conflict, "spec");
        Assert.Contains("/versions", refused.Text);

        var request = new
        {
            spec = new { method = "blr" },
            start = "relearn",
            reason = "Steadier",
        };
        var (added, repeat) = (await Api.Post($"{model}/versions", request), await Api.Post($"{model}/versions", request));

        Assert.Equal((HttpStatusCode.Created, HttpStatusCode.OK, 2), (added.Status, repeat.Status, repeat.As<ChangeResult>().Version));
        Assert.Equal(SimulatedCases.Posterior("""{"method": "blr"}""", cases), (await Api.Settled(model)).Coefficients);
        Assert.Equal(first[7], await Api.Post<Prediction>($"{model}/predictions", cases[7].Prediction));
        Assert.Equal((1, 2), (first[7].Version, (await Api.Feed(model, SimulatedCases.Make(2, 30)))[0].Version));
        Assert.Equal([0, 1], (await Api.Get<ModelVersion[]>($"{model}/versions")).Select(version => version.Sites));
        Assert.Contains("method from marblr to blr", Assert.Single(await Api.Audited(model, "version.added")).Detail);
        Assert.Equal(230, (await Api.AssertVerifies(model)).Predictions);
    }

    [Fact]
    public async Task AVendorsNewModelIsNotCorrectedByWhatWasLearnedOfTheOldAndOneCanGoBack()
    {
        var (model, cases, open) = (await silo.Model(Spec), SimulatedCases.Make(1, 600, shift: -1.2), SimulatedCases.Make(2, 20));
        await Api.Feed(model, cases);
        await Api.Post<Prediction[]>($"{model}/predictions", open.Select(item => item.Prediction));
        Assert.InRange((await Answer("old")).Risk, 0.02, 0.06);

        await Api.Apply(
            $"{model}/versions",
            new
            {
                spec = new { method = "marblr" },
                start = "fresh",
                reason = "Release 2 of the vendor's",
            }
        );
        await Api.Post<OutcomeReceipt[]>($"{model}/outcomes", open.Select(item => item.Result));

        Assert.InRange((await Answer("new")).Risk, 0.09, 0.14);
        Assert.Equal(0, (await Api.Settled(model)).Learned);
        var beside = await Api.Get<VersionComparison>($"{model}/versions/1/comparison");
        Assert.Equal((false, 0, 620), (beside.SameCases, beside.Latest.Cases, beside.Other.Cases));

        await Api.Apply($"{model}/versions", new { backTo = 1, reason = "The vendor withdrew it" });
        Assert.Equal(SimulatedCases.Posterior(Spec, [.. cases, .. open]), (await Api.Settled(model)).Coefficients);
        Assert.Equal(3, (await Answer("back")).Version);
        await Api.AssertVerifies(model);

        Task<Prediction> Answer(string id) =>
            Api.Post<Prediction>(
                $"{model}/predictions",
                new
                {
                    site = "north",
                    id,
                    score = 0.1,
                }
            );
    }

    [Fact]
    public async Task FiguresFollowAVariableByNameThroughANewLevelAndAnotherPlace()
    {
        const string Before = """{"variables": [{"name": "sex", "levels": ["f", "m"], "use": "monitor"}]}""";
        const string After = """{"variables": [{"name": "age", "center": 60, "scale": 9}, {"name": "sex", "levels": ["x", "m", "f"]}]}""";
        static IEnumerable<SimulatedCase> Of(string sex, int seed, int count, double shift) =>
            SimulatedCases
                .Make(seed, count, shift)
                .Select(item => item with { Values = new Dictionary<string, CaseValue> { ["sex"] = sex } });
        var model = await silo.Model(Before);
        await Api.Feed(
            model,
            Of("f", 1, 400, 1.5).Zip(Of("m", 2, 400, -1.5), (one, other) => new[] { one, other }).SelectMany(pair => pair)
        );

        var preview = await Api.Post<VersionComparison>($"{model}/versions/preview", After);
        await Api.Apply($"{model}/versions", $$"""{"spec": {{After}}, "start": "relearn", "reason": "Adjust for sex"}""");
        await Api.Settled(model);
        await Api.Feed(model, Of("f", 3, 50, 1.5));

        Assert.Equal((true, 800, Effect.Helps), (preview.SameCases, preview.Other.Cases, preview.Benefit!.Effect));
        Assert.Equal(Effect.Harms, (await Api.Get<VersionComparison>($"{model}/versions/1/comparison")).Benefit!.Effect);
        foreach (var period in new[] { "", $"&from=2026-06-02&to=2026-06-29" })
        {
            Assert.Equal(450, (await Api.Get<ModelMetrics>($"{model}/metrics?subgroup=sex=f{period}")).Served.Cases);
            Assert.Equal(400, (await Api.Get<ModelMetrics>($"{model}/metrics?subgroup=sex=m{period}")).Served.Cases);
        }

        Assert.Equal(850, (await Api.Get<ModelVerdict>($"{model}/verdict")).Cases);
        Assert.Contains(await Api.Get<ModelOverview[]>("overview"), listed => model.EndsWith($"/{listed.Model}", StringComparison.Ordinal));
        await Api.AssertVerifies(model);
    }

    [Theory]
    [InlineData("""{"spec": {"scoreScale": "percent"}, "start": "relearn", "reason": "r"}""", HttpStatusCode.BadRequest, "start")]
    [InlineData("""{"spec": {"episodes": {}}, "start": "relearn", "reason": "r"}""", HttpStatusCode.BadRequest, "start")]
    [InlineData("""{"spec": {}, "reason": "r"}""", HttpStatusCode.BadRequest, "start")]
    [InlineData("""{"spec": {}, "start": "fresh", "reason": " "}""", HttpStatusCode.BadRequest, "reason")]
    [InlineData("""{"spec": {"methd": "blr"}, "start": "fresh", "reason": "r"}""", HttpStatusCode.BadRequest, "methd")]
    [InlineData("""{"backTo": 4, "reason": "r"}""", HttpStatusCode.NotFound, "backTo")]
    public async Task ARequestThatCannotBeCarriedOutIsRefused(string body, HttpStatusCode status, string field) =>
        (await Api.Post($"{await silo.Model(Spec)}/versions", body)).AssertRefused(status, field);

    [Fact]
    public async Task AVersionWaitsForASecondPersonAndIsNotAddedOverAnother()
    {
        var model = await silo.Model(Spec);
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });
        var approve = await silo.Propose(
            $"{model}/versions",
            new
            {
                spec = new { method = "blr" },
                start = "relearn",
                reason = "One",
            }
        );
        var other = await Api.Post<ChangeResult>(
            $"{model}/versions",
            new
            {
                spec = new { },
                start = "fresh",
                reason = "Two",
            }
        );
        Assert.Equal(1, (await Api.Get<ModelDetails>(model)).Version);

        await approve();

        var late = await (await silo.Client(Role.Governor)).Post(
            $"proposals/{other.Proposal}/decision",
            new { approve = true, reason = "Yes" }
        );
        late.AssertRefused(HttpStatusCode.Conflict, "version");
        Assert.Equal(RevisionMethod.Blr, (await Api.Get<ModelDetails>(model)).Spec.Method);
    }

    [Fact]
    public async Task TheExportHasEveryVersionsValuesAndSaysWhichAnswered()
    {
        var model = await silo.Model("""{"variables": [{"name": "ward", "levels": ["east", "west"]}]}""");
        await Api.Post<Prediction>($"{model}/predictions", """{"site": "north", "id": "a", "score": 0.1, "values": {"ward": "east"}}""");
        await Api.Apply(
            $"{model}/versions",
            """{"spec": {"variables": [{"name": "age", "center": 60, "scale": 9}]}, "start": "fresh", "reason": "Age for ward"}"""
        );
        await Api.Settled(model);
        await Api.Post<Prediction>($"{model}/predictions", """{"site": "north", "id": "b", "score": 0.1, "values": {"age": 71}}""");

        var rows = (await Api.Get($"{model}/export")).Text.TrimEnd().Split("\r\n").Select(line => line.Split(','));

        Assert.Equal([("age", "ward", "version"), ("", "east", "1"), ("71", "", "2")], rows.Select(row => (row[6], row[7], row[^1])));
    }
}
