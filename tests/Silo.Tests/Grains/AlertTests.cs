using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class AlertTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private ApiClient Api => silo.Admin;

    [Theory]
    [InlineData(2.0, AlertKind.UnderPrediction)]
    [InlineData(-2.0, AlertKind.OverPrediction)]
    public async Task BreakOpensOneAlertThatNamesItsLikelyStart(double shift, AlertKind kind)
    {
        var model = await silo.Model();
        await Api.Put($"{model}/policy", new { newSiteMode = "shadow", reason = "Serve the original, so that the break lasts" });
        var start = silo.Clock.GetUtcNow().AddDays(-100);
        var cases = SimulatedCases
            .Make(1, 300)
            .Concat(SimulatedCases.Make(2, 500, shift))
            .Select((item, i) => item with { Time = start.AddHours(i) })
            .ToList();
        await Api.Feed(model, cases);

        var alert = Assert.Single(await Alerts(model, kind));
        Assert.True(alert.Rings > 1);
        Assert.Equal(LikelyStart(cases, odds: shift > 0 ? 2 : 0.5), alert.LikelyStart);

        (await Api.Post($"alerts/{alert.Id}/acknowledge", new { note = "" })).AssertRefused(HttpStatusCode.BadRequest, "note");
        Assert.Equal("New assay", (await Api.Post<Alert>($"alerts/{alert.Id}/acknowledge", new { note = "New assay" })).Note);
        await Api.Feed(model, SimulatedCases.Make(3, 300, shift));
        Assert.Equal([null, "New assay"], (await Alerts(model, kind)).Select(each => each.Note));
    }

    [Theory]
    [InlineData(true, SiteMode.Shadow)]
    [InlineData(false, SiteMode.Live)]
    public async Task HarmPutsASiteInShadowOnlyIfThePolicySaysSo(bool shadowOnHarm, SiteMode expected)
    {
        var model = await silo.Model("""{"method": "blr"}""");
        await Api.Put(
            $"{model}/policy",
            new
            {
                shadowOnHarm,
                secondPerson = true,
                reason = "Test",
            }
        );

        await Api.Feed(model, [.. SimulatedCases.Make(4, 600, shift: 2), .. SimulatedCases.Make(5, 100)]);

        Assert.Single(await Alerts(model, AlertKind.Harm));
        Assert.Equal(expected, (await Api.Get<SiteStatus>($"{model}/sites/north")).Mode);
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task SleepingSiteReportsAQuietFeedAndOverdueOutcomesOnceEach()
    {
        var model = await silo.Model();
        await Api.Post<Prediction[]>($"{model}/predictions", SimulatedCases.Make(6, 20).Select(item => item.Prediction));

        // One case with a placeholder date does not make the site's usual gap years long.
        await Api.Feed(model, [new("north", "undated", 0.2, 0) { Time = DateTimeOffset.UnixEpoch }]);
        await silo.Restart();

        silo.Clock.Advance(TimeSpan.FromDays(8));
        var quiet = await Eventually.Get(() => Alerts(model, AlertKind.FeedQuiet), alerts => alerts.Count > 0);
        Assert.Empty(await Alerts(model, AlertKind.OutcomesOverdue));
        await Api.Post<Alert>($"alerts/{quiet[0].Id}/acknowledge", new { note = "Ward closed" });

        silo.Clock.Advance(TimeSpan.FromDays(24));
        await Eventually.Get(() => Alerts(model, AlertKind.OutcomesOverdue), alerts => alerts.Count > 0);
        Assert.Single(await Alerts(model, AlertKind.FeedQuiet));
        Assert.Equal(20, (await Api.Get<SiteStatus>($"{model}/sites/north")).Overdue);
    }

    private static DateTimeOffset? LikelyStart(List<SimulatedCase> cases, double odds)
    {
        var (level, since) = (0.0, cases[0]);
        foreach (var item in cases.TakeWhile(_ => level < 7))
        {
            since = level == 0 ? item : since;
            level = Math.Max(0, level + (item.Outcome * Math.Log(odds)) - Math.Log(1 - item.Score + (odds * item.Score)));
        }

        return since.Time;
    }

    private async Task<List<Alert>> Alerts(string model, AlertKind kind) =>
        [.. (await Api.Get<Page<Alert>>($"alerts?model={model.Split('/')[1]}")).Items.Where(alert => alert.Kind == kind)];
}
