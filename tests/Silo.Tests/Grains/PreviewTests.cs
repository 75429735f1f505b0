using System.Net;
using RevisionGrid.Dashboard.Governance;
using RevisionGrid.Dashboard.Reports;

namespace RevisionGrid.Silo.Tests.Grains;

public sealed class PreviewTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const double Threshold = 0.25;

    [Fact]
    public async Task FreezingTodaysRevisionFlagsNobodyNewWhateverWasServedEarlier()
    {
        var model = await silo.Model("""{"thresholds": [0.25]}""");
        await silo.Admin.Feed(model, [.. SimulatedCases.Make(1, 300), .. SimulatedCases.Make(2, 300, shift: 1.5)]);

        var preview = await silo.Admin.Post<ModePreview>($"{model}/sites/north/preview", new { mode = "frozen" });

        var flags = Assert.Single(preview.Effect.Thresholds);
        Assert.True(preview.Thresholds[0].NewlyFlagged > 50);
        Assert.Equal((0, 0, flags.CaughtStaying), (flags.NewlyFlagged, flags.NoLongerFlagged, flags.CaughtChanged));
        Assert.Contains("No risk would change today", await ReportFile.Render<PreviewPanel>(nameof(PreviewPanel.Effect), preview.Effect));
    }

    [Fact]
    public async Task AChangeAtEverySiteCountsFlagsAndEventsCaughtAndMissed()
    {
        var model = await silo.Model("""{"thresholds": [0.25]}""");
        List<SimulatedCase> cases = [.. SimulatedCases.Make(3, 300, shift: 1.5), .. SimulatedCases.Make(4, 200, shift: 1.5, site: "south")];
        await silo.Admin.Feed(model, cases);
        await silo.Admin.Post<Prediction>(
            $"{model}/predictions",
            new
            {
                site = "south",
                id = "open",
                score = 0.9,
            }
        );

        var effect = await silo.Admin.Post<ModeEffect>($"{model}/preview", new { mode = "shadow" });

        var (flags, events) = (Assert.Single(effect.Thresholds), cases.FindAll(item => item.Outcome == 1));
        var caught = events.Count(item => item.Score >= Threshold);
        Assert.Equal((2, 501, 500, events.Count), (effect.Sites, effect.Cases, effect.Measured, effect.Events));
        Assert.Equal((cases.Count(item => item.Score >= Threshold) + 1, caught), (flags.FlaggedChanged, flags.CaughtChanged));
        Assert.Equal((cases.Sum(item => item.Score) + 0.9) / 501, effect.MeanChanged.Value, 1e-9);
        Assert.True(flags.CaughtStaying > caught + 30);
        var shown = await ReportFile.Render<FlagEffects>(nameof(FlagEffects.Effect), effect);
        Assert.Matches(
            $@"Events missed</th>\s*<td[^>]*>{events.Count - flags.CaughtStaying}</td>\s*<td[^>]*>{events.Count - caught}<",
            shown
        );
        Assert.All((await silo.Admin.Get<ModelDetails>(model)).Sites, site => Assert.Equal(SiteMode.Live, site.Mode));
    }

    [Fact]
    public async Task FreezingEverySiteIsPreviewedAsLeavingARollbackBe()
    {
        var model = await silo.Model();
        await silo.Admin.Feed(model, SimulatedCases.Make(5, 200, shift: 1.5));
        await silo.Admin.Post<ChangeResult>(
            $"{model}/sites/north/mode",
            new
            {
                mode = "frozen",
                revision = 1,
                reason = "Roll back.",
            }
        );

        Assert.Equal(0, (await silo.Admin.Post<ModeEffect>($"{model}/preview", new { mode = "frozen" })).LargestChange);
        Assert.True((await silo.Admin.Post<ModeEffect>($"{model}/preview", new { mode = "live" })).LargestChange > 0.1);
        var confined = await silo.Client(Role.Governor, site: "north");
        Assert.Equal(HttpStatusCode.Forbidden, (await confined.Post($"{model}/preview", new { mode = "live" })).Status);
    }
}
