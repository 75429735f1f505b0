using System.Net;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Grains;

public class ModeTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private int probes;

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task EachModeServesWhatItSaysAndKeepsLearning()
    {
        var model = await silo.Model();
        await Api.Feed(model, SimulatedCases.Make(1, 200, shift: 1));
        var live = await Probe(model);
        Assert.Equal(live.Revised, live.Risk);

        await SetMode(model, new { mode = "frozen", reason = "Review" });
        await Api.Feed(model, SimulatedCases.Make(2, 200, shift: -1));
        await silo.Restart();
        var frozen = await Probe(model);
        Assert.Equal((SiteMode.Frozen, live.Risk), (frozen.Mode, frozen.Risk));
        Assert.True(frozen.Revised < live.Risk - 0.05);

        await SetMode(model, new { mode = "shadow", reason = "Review" });
        var shadow = await Probe(model);
        Assert.Equal((SiteMode.Shadow, 0.2, frozen.Revised), (shadow.Mode, shadow.Risk, shadow.Revised));
        Assert.InRange(shadow.Risk, shadow.Lower, shadow.Upper);
        Assert.Equal(400, (await Api.Get<SiteStatus>($"{model}/sites/north")).Learned);
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task RollbackServesWhatItsPreviewShowed()
    {
        var model = await silo.Model("""{"thresholds": [0.25]}""");
        await Api.Feed(model, SimulatedCases.Make(3, 400, shift: 1.5));
        var last = await Probe(model);
        var history = await Api.Get<Page<StoredRevision>>($"{model}/sites/north/history?limit=3");
        Assert.Equal([400, 300, 200], history.Items.Select(revision => revision.Learned));
        Assert.Equal(
            [100, 0],
            (await Api.Get<Page<StoredRevision>>($"{model}/sites/north/history?before={history.Next}")).Items.Select(revision =>
                revision.Learned
            )
        );

        var preview = await Api.Post<ModePreview>($"{model}/sites/north/preview", new { mode = "frozen", revision = 1 });
        Assert.Equal((401, SiteMode.Live), (preview.Cases, (await Probe(model)).Mode));
        await SetMode(
            model,
            new
            {
                mode = "frozen",
                revision = 1,
                reason = "Roll back",
            }
        );

        Assert.Equal((last.Risk, (await Probe(model)).Risk), (preview.Risks[^1].Served, preview.Risks[^1].Previewed));
        var flags = Assert.Single(preview.Thresholds);
        Assert.True(flags.NoLongerFlagged > 50);
        Assert.Equal(flags.FlaggedServed - flags.NoLongerFlagged + flags.NewlyFlagged, flags.FlaggedPreviewed);
        Assert.Equal(1, (await Api.Get<SiteStatus>($"{model}/sites/north")).Revision);
    }

    [Theory]
    [InlineData("""{"mode": "shadow"}""", HttpStatusCode.BadRequest, "reason")]
    [InlineData("""{"mode": "shadow", "reason": "  "}""", HttpStatusCode.BadRequest, "reason")]
    [InlineData("""{"mode": "paused", "reason": "x"}""", HttpStatusCode.BadRequest, "mode")]
    [InlineData("""{"mode": "live, shadow", "reason": "x"}""", HttpStatusCode.BadRequest, "mode")]
    [InlineData("""{"mode": "live", "revision": 1, "reason": "x"}""", HttpStatusCode.BadRequest, "revision")]
    [InlineData("""{"mode": "frozen", "revision": 99, "reason": "x"}""", HttpStatusCode.NotFound, "revision")]
    public async Task BadChangeOfModeChangesNothing(string body, HttpStatusCode status, string field)
    {
        var model = await silo.Model();
        await Probe(model);

        (await Api.Post($"{model}/sites/north/mode", body)).AssertRefused(status, field);
        Assert.Equal(SiteMode.Live, (await Probe(model)).Mode);
    }

    [Fact]
    public async Task WholeModelChangesAtOnceWithoutUndoingARollback()
    {
        var model = await silo.Model();
        await Api.Feed(model, [.. SimulatedCases.Make(4, 150), .. SimulatedCases.Make(5, 10, site: "south")]);
        await SetMode(
            model,
            new
            {
                mode = "frozen",
                revision = 1,
                reason = "Roll back",
            }
        );

        await Api.Post<ChangeResult>($"{model}/mode", new { mode = "frozen", reason = "Audit week" });

        Assert.Equal(
            [(SiteMode.Frozen, 1), (SiteMode.Frozen, 2)],
            (await Api.Get<ModelDetails>(model)).Sites.Select(site => (site.Mode, site.Revision))
        );
    }

    [Fact]
    public async Task PolicyLimitsWhatIsServedAndSaysSo()
    {
        var model = await silo.Model();
        await Api.Feed(model, SimulatedCases.Make(6, 100, shift: 2));
        await Api.Put(
            $"{model}/policy",
            new
            {
                minOutcomes = 101,
                maxLogOddsShift = 0.5,
                newSiteMode = "shadow",
                reason = "Caution",
            }
        );
        Assert.True(await Probe(model) is { Risk: 0.2, LimitedBy: PolicyLimit.MinOutcomes, Revised: > 0.4 });

        await Api.Feed(model, SimulatedCases.Make(7, 1));
        var limited = await Probe(model);

        Assert.Equal(PolicyLimit.MaxLogOddsShift, limited.LimitedBy);
        Assert.Equal(LogOdds.Of(0.2) + 0.5, LogOdds.Of(limited.Risk), 1e-12);
        Assert.Equal(SiteMode.Shadow, (await Probe(model, "new")).Mode);
        Assert.Equal(
            [(1, "Caution"), (0, "The default policy.")],
            (await Api.Get<PolicyVersion[]>($"{model}/policies")).Select(version => (version.Version, version.Reason))
        );
        (await Api.Put($"{model}/policy", new { maxLogOddsShift = -1, reason = "x" })).AssertRefused(
            HttpStatusCode.BadRequest,
            "maxLogOddsShift"
        );
        await Api.AssertVerifies(model);
    }

    [Theory]
    [InlineData("live", null, "uncertainty")]
    [InlineData("live", 0.1, "policy")]
    [InlineData("shadow", null, "mode")]
    [InlineData("frozen", null, "uncertainty")]
    [InlineData("frozen", 0.1, "policy")]
    public async Task ExplanationAddsUpToWhatWasServed(string mode, double? maxLogOddsShift, string lastStep)
    {
        var model = await silo.Model("""{"variables": [{"name": "sex", "levels": ["f", "m"]}]}""");
        var values = new Dictionary<string, CaseValue> { ["sex"] = "f" };
        await Api.Feed(model, SimulatedCases.Make(8, 100, shift: 1.5).Select(item => item with { Values = values }));
        await Api.Put($"{model}/policy", new { maxLogOddsShift, reason = "Test" });
        await SetMode(model, new { mode, reason = "Test" });
        var answer = await Api.Post<Prediction>(
            $"{model}/predictions",
            new
            {
                site = "north",
                id = "x",
                score = 0.2,
                values,
            }
        );

        var steps = (await Api.Get<CaseDetails>($"{model}/sites/north/cases/x")).Contributions;

        Assert.Equal(LogOdds.Of(answer.Risk) - LogOdds.Of(0.2), steps.Sum(step => step.LogOdds), 1e-9);
        Assert.Equal(
            (true, 0, lastStep),
            (steps.Single(step => step.Name == "sex=f").LogOdds > 0.05, steps.Single(step => step.Name == "sex=m").LogOdds, steps[^1].Name)
        );
        Assert.InRange(steps.SingleOrDefault(step => step.Name == "uncertainty")?.LogOdds ?? 0, -0.05, 0.05);
    }

    [Fact]
    public async Task ADamagedSiteDoesNotKeepTheOthersLive()
    {
        var model = await silo.Model();
        await Api.Feed(model, SimulatedCases.Make(9, 1, site: "a"));
        await Api.Post<Prediction[]>(
            $"{model}/predictions",
            Enumerable
                .Range(0, 70)
                .Select(i => new
                {
                    site = $"s{i}",
                    id = "x",
                    score = 0.2,
                })
        );
        await silo.Restart();
        await silo.Execute(
            "update journal set hash = @junk where site = @site",
            new { site = await silo.SiteId(model, "a"), junk = new byte[32] }
        );

        var reply = await Api.Post($"{model}/mode", new { mode = "shadow", reason = "Stop" });

        Assert.Equal(new() { Status = ChangeStatus.Applied }, reply.As<ChangeResult>());
        (await Api.Get($"{model}/sites/a")).AssertRefused(HttpStatusCode.Conflict, "site");
        var after = await Api.Post<Prediction[]>(
            $"{model}/predictions",
            Enumerable
                .Range(0, 70)
                .Select(i => new
                {
                    site = $"s{i}",
                    id = "y",
                    score = 0.2,
                })
        );
        Assert.All(after, answer => Assert.Equal(SiteMode.Shadow, answer.Mode));
    }

    [Fact]
    public async Task AFilterThatARouteLacksIsRefusedAndChangesNothing()
    {
        var model = await silo.Model();
        await Probe(model);

        (await Api.Post($"{model}/mode?site=south", new { mode = "shadow", reason = "Only one" })).AssertRefused(
            HttpStatusCode.BadRequest,
            "site"
        );
        (await Api.Get($"{model}/export?site=south")).AssertRefused(HttpStatusCode.BadRequest, "site");
        (await Api.Get($"{model}/metrics?site=")).AssertRefused(HttpStatusCode.BadRequest, "site");

        Assert.Equal(SiteMode.Live, (await Probe(model)).Mode);
    }

    private Task<Prediction> Probe(string model, string site = "north") =>
        Api.Post<Prediction>(
            $"{model}/predictions",
            new
            {
                site,
                id = $"probe{++probes}",
                score = 0.2,
            }
        );

    private async Task SetMode(string model, object change) =>
        Assert.Equal(ChangeStatus.Applied, (await Api.Post<ChangeResult>($"{model}/sites/north/mode", change)).Status);
}
