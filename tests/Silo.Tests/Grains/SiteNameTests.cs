using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class SiteNameTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr"}""";

    private ApiClient Api => silo.Admin;

    [Theory]
    [InlineData("North General", "Nroth General", true)]
    [InlineData("North General", "North  General", true)]
    [InlineData("North General", "North\u00a0General", true)]
    [InlineData("North General", "North\u200b General", true)]
    [InlineData("St. Mary's", "St Marys", true)]
    [InlineData("North", "South", false)]
    [InlineData("Ward A", "Ward B", false)]
    [InlineData("site10", "site11", false)]
    public async Task ANameThatResemblesAnotherIsNoticedAndStillASiteOfItsOwn(string first, string second, bool isNoticed)
    {
        var model = await silo.Model(Spec);
        await Predict(model, first, "a");

        Assert.Equal(second, (await Predict(model, second, "b")).As<Prediction>().Site);

        var alerts = (await Api.Get<Page<Alert>>($"alerts?model={model.Split('/')[1]}")).Items;
        Assert.Equal(isNoticed ? [(AlertKind.LookalikeSite, second)] : [], alerts.Select(alert => (alert.Kind, alert.Site)));
        Assert.Equal(alerts.Count, (await Api.Audited(model, "alert.raised")).Count);
    }

    [Fact]
    public async Task OnlyAllowedNamesStartASiteAndTheUnlistedCanBeRetiredAtOnce()
    {
        var model = await silo.Model(Spec);
        await Api.Post<Prediction[]>(
            $"{model}/predictions",
            Enumerable
                .Range(0, 30)
                .Select(i => new
                {
                    site = $"patient{i}",
                    id = "north",
                    score = 0.1,
                })
        );

        await Api.Put($"{model}/policy", new { allowedSites = (string[])["North"], reason = "Our sites" });
        await Api.Put($"{model}/policy", new { minOutcomes = 5, reason = "From a program that knows no such term" });
        await Api.Apply($"{model}/retire-unlisted");

        (await Predict(model, "Nroth", "a")).AssertRefused(HttpStatusCode.BadRequest, "site");
        (await Predict(model, "patient3", "a")).AssertRefused(HttpStatusCode.Conflict, "site");
        Assert.Equal(HttpStatusCode.OK, (await Predict(model, "north ", "a")).Status);
        var details = await Api.Get<ModelDetails>(model);
        Assert.Equal((1, 30), (details.Sites.Count, details.RetiredSites.Count));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task AMisspeltSiteKeepsItsCasesAndItsNewOnesGoToTheRightOne()
    {
        var (model, old, later) = (
            await silo.Model(Spec),
            SimulatedCases.Make(1, 2, site: "Nroth"),
            SimulatedCases.Make(2, 4, site: "Nroth")
        );
        await Predict(model, "North", "a");
        var first = await Api.Post<Prediction[]>($"{model}/predictions", old.Select(item => item.Prediction));
        var alias = new { name = "nroth", reason = "A slip" };
        (await Api.Post($"{model}/sites/North/aliases", alias)).AssertRefused(HttpStatusCode.Conflict, "name");

        await Api.Apply($"{model}/sites/Nroth/retire");
        await Api.Apply($"{model}/sites/North/aliases", alias);
        await Api.Apply($"{model}/sites/North/aliases", new { name = "Northern", reason = "Its old name" });

        var answers = await Api.Feed(model, [old[0], .. later, old[1]]);
        Assert.Equal(["Nroth", "North", "North", "North", "North", "Nroth"], answers.Select(answer => answer.Site));
        Assert.Equal(first, new[] { answers[0], answers[^1] });
        Assert.Equal("North", (await Predict(model, "Northern", "b")).As<Prediction>().Site);
        Assert.Equal((4, 2), ((await Api.Settled(model)).Learned, (await Api.Settled(model, "nroth")).Learned));
        await Api.Get(model);
        var overview = (await Api.Get<ModelOverview[]>("overview")).Single(listed => model == $"models/{listed.Model}");
        Assert.Equal(["North"], overview.Sites.Select(site => site.Site));

        await Api.Apply($"{model}/sites/Nroth/reinstate");
        await Api.Apply($"{model}/sites/North/aliases/remove", new { name = "Northern", reason = "Not needed" });
        Assert.Equal("Nroth", (await Predict(model, "Nroth", "c")).As<Prediction>().Site);
        Assert.Empty((await Api.Get<ModelDetails>(model)).Aliases);
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task ARetiredSiteTeachesNoOther()
    {
        var model = await silo.Model();
        foreach (var site in new[] { "one", "two", "three" })
        {
            await Api.Feed(model, SimulatedCases.Make(site.Length + site[1], 300, shift: 1.5, site));
        }

        await Api.Get(model);
        await Api.Put($"{model}/policy", new { allowedSites = (string[])["taught", "untaught", "spare"], reason = "Our sites" });
        await Predict(model, "spare", "a");
        await Api.Apply($"{model}/sites/spare/retire");
        var taught = (await Predict(model, "taught", "a")).As<Prediction>();

        await Api.Apply($"{model}/retire-unlisted");

        var fresh = (await Predict(await silo.Model(), "untaught", "a")).As<Prediction>();
        Assert.Equal(fresh.Risk, (await Predict(model, "untaught", "a")).As<Prediction>().Risk, 1e-6);
        Assert.True(taught.Risk > 1.2 * fresh.Risk, $"{taught.Risk} against {fresh.Risk}");
    }

    [Fact]
    public async Task AModeForEverySiteCanCoverLaterOnes()
    {
        var model = await silo.Model(Spec);
        await Predict(model, "north", "a");
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });

        await (
            await silo.Propose(
                $"{model}/mode",
                new
                {
                    mode = "shadow",
                    laterSites = true,
                    reason = "Doubt",
                }
            )
        )();

        Assert.All([await Predict(model, "north", "b"), await Predict(model, "west", "b")], reply =>
            Assert.Equal(SiteMode.Shadow, reply.As<Prediction>().Mode)
        );
    }

    private Task<Reply> Predict(string model, string site, string id) =>
        Api.Post(
            $"{model}/predictions",
            new
            {
                site,
                id,
                score = 0.1,
            }
        );
}
