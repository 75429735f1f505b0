using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Dashboard.Charts;
using RevisionGrid.Dashboard.Views;
using RevisionGrid.Figures;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Views;

public sealed class StoredFiguresTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private static readonly DateTimeOffset Start = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private static readonly Caller Viewer = new()
    {
        Tenant = TestSilo.Tenant,
        Id = "viewer",
        Name = "Viewer",
        Role = Role.Viewer,
    };

    private IFigures Figures => silo.Services.GetRequiredService<IFigures>();

    [Fact]
    public async Task PagesAgreeWithTheMetricsRouteBeforeAndAfterACorrection()
    {
        var (model, path) = await Network();
        var scope = new Scope(model, From: "2025-01", To: "2025-06");
        foreach (var events in new[] { 92, 91 })
        {
            var route = await silo.Admin.Get<ModelMetrics>($"{path}/metrics?from=2025-01-01T00:00:00Z&to=2025-07-01T00:00:00Z");
            var shown = (await Figures.Accuracy(Viewer, scope)).Series.Revised.Figures;

            Assert.Equal((362, events), (shown.Cases, shown.Events));
            Assert.Equal(route.Revised.Slope.Value, shown.Slope.Value, 1e-9);
            Assert.Equal(route.Served.OeRatio.Value, (await Figures.Overview(Viewer, scope)).All.OeServed.Value, 1e-9);
            await silo.Admin.Post<OutcomeReceipt>(
                $"{path}/corrections",
                new
                {
                    site = "North",
                    id = "0",
                    outcome = 0,
                    reason = "Miscoded.",
                }
            );
            await silo.Admin.Get(path);
        }
    }

    [Fact]
    public async Task WhatWasCachedForOneReaderDoesNotReachAnother()
    {
        var (model, _) = await Network();
        var (confined, scope) = (Viewer with { Site = "north" }, new Scope(model, From: "2025-01"));
        Assert.Equal(2, (await Figures.Report(Viewer, scope)).Overview.Sites.Count);
        await Figures.Learning(Viewer, model, "South");

        var report = await Figures.Report(confined, scope);

        Assert.Equal(["North"], report.Overview.Sites.Select(site => site.Site));
        Assert.Equal(
            (480, 480, 480),
            (report.Overview.All.Measured, report.Accuracy.Series.Revised.Figures.Cases, report.Regret.Figures[1].Cases)
        );
        Assert.Equal(["North"], (await Figures.Paths(confined, model)).Select(path => path.Site));
        Assert.Equal(0, (await Figures.Accuracy(Viewer with { Site = "Elsewhere" }, scope)).Series.Revised.Figures.Cases);
        await AssertRefused(ErrorKind.Forbidden, Figures.Learning(confined, model, "South"));
        await AssertRefused(ErrorKind.Forbidden, Figures.Overview(Viewer with { Role = Role.Service }, scope));
        await AssertRefused(ErrorKind.NotFound, Figures.Overview(Viewer with { Tenant = "Another" }, scope));
    }

    [Fact]
    public async Task ThePeriodIsTheLatestYearUnlessAnotherIsNamed()
    {
        var (model, _) = await Network();

        Assert.Equal("May 2025 to Apr 2026", (await Figures.Overview(Viewer, new(model))).Period.ToString());
        Assert.Equal(
            ["May 2025 to Jul 2025", "Aug 2025 to Oct 2025", "Nov 2025 to Jan 2026", "Feb 2026 to Apr 2026"],
            (await Figures.FourPeriods(Viewer, new(model, "North"))).Select(period => Wording.Of(period.Stretch))
        );
        Assert.Equal(
            Standing.NoOutcomes,
            (await Figures.Report(Viewer, new(model, From: "1990-01", To: "1990-02"))).Overview.All.Verdict.Standing
        );
        await AssertRefused(ErrorKind.Invalid, Figures.Overview(Viewer, new(model, From: "last year")));
        await AssertRefused(ErrorKind.Invalid, Figures.Overview(Viewer, new(model, From: "2025-03", To: "2025-02")));
    }

    [Fact]
    public async Task TheChartOfATypicalScoreShowsHowFarTheRevisionMovedIt()
    {
        var (model, _) = await Network();

        var learning = await Figures.Learning(Viewer, model, "North");

        // The scores run from 5% to 21%, and a quarter of the cases are events.
        Assert.Equal(0.13, learning.TypicalScore.Value, 0.005);
        Assert.Equal(0.25, RevisionCharts.TypicalRisk(learning).Traces[0].Points[^1].Y.Value, 0.03);
    }

    [Fact]
    public async Task AChangeOfModeIsMarkedReportedAndShownOnTheMap()
    {
        var (model, path) = await Network();
        await silo.Admin.Post<ChangeResult>($"{path}/sites/North/mode", new { mode = "shadow", reason = "Pending review." });
        (await silo.Admin.Put($"{path}/policy", new { minOutcomes = 50, reason = "Agreed." })).As<ChangeResult>();

        var learning = await Figures.Learning(Viewer, model, "North");
        var now = (await Figures.Report(Viewer, new(model, "North", To: "2026-06"))).Oversight;
        var before = (await Figures.Report(Viewer, new(model, "North", To: "2026-05"))).Oversight;

        Assert.Equal("Shadow, 15 Jun 2026", Wording.Of(Assert.Single(learning.Marks, mark => mark.Kind is MarkKind.Change)));
        Assert.All(learning.Map, point => Assert.Equal(point.Score, point.Served));
        Assert.Contains(learning.Map, point => Math.Abs(point.Revised - point.Score) > 0.01);
        Assert.Equal(["Pending review.", "Agreed."], now.Changes.Select(change => change.Reason));
        Assert.Equal([0, 1], now.Policies.Select(policy => policy.Version));
        Assert.Equal((0, 0), (before.Changes.Count, Assert.Single(before.Policies).Version));
    }

    private static async Task AssertRefused(ErrorKind kind, Task call) =>
        Assert.Equal(kind, (await Assert.ThrowsAsync<RevisionGridException>(() => call)).Kind);

    // Two sites with a case a day for 480 days, of which every fourth is an event.
    private async Task<(string Model, string Path)> Network()
    {
        var path = await silo.Model("""{"method": "marblr"}""");
        var cases = Enumerable
            .Range(0, 960)
            .Select(i => new ImportCase
            {
                Site = i % 2 == 0 ? "North" : "South",
                Id = $"{i}",
                Score = 0.05 + (i % 17 / 100.0),
                Time = Start.AddDays(i / 2),
                Outcome = i / 2 % 4 == 0 ? 1 : 0,
            });
        var model = path.Split('/')[1];
        await silo
            .Services.GetRequiredService<Importer>()
            .Send(
                Viewer with
                {
                    Role = Role.Admin,
                },
                model,
                new()
                {
                    Fingerprint = "simulated",
                    Offset = 0,
                    Last = true,
                    Cases = [.. cases],
                }
            );
        await silo.Admin.Get(path);
        return (model, path);
    }
}
