using System.Net;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Api;

public sealed class FigureRouteTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec =
        """{"thresholds": [0.2, 0.9], "variables": [{"name": "sex", "levels": ["f", "m", "rare"], "use": "monitor"}]}""";

    private static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public async Task VerdictAndTrendCoverTheSameCasesAsMetrics()
    {
        var model = await Fed(Cases());
        string[] queries =
        [
            "",
            "site=North",
            "subgroup=sex=f",
            "from=2026-02&to=2026-02",
            "from=2026-01-10&to=2026-03-05&subgroup=sex=m",
            "from=2026-02-03&to=2026-02-20",
        ];
        foreach (var query in queries)
        {
            var metrics = await silo.Admin.Get<ModelMetrics>($"{model}/metrics?{query}");
            var verdict = await silo.Admin.Get<ModelVerdict>($"{model}/verdict?{query}");
            var steps = (await silo.Admin.Get<ModelTrend>($"{model}/trend?{query}")).Steps;

            var (original, served, flags) = (metrics.Original, metrics.Served, verdict.Thresholds[0]);
            Assert.Equal((served.Cases, served.Events), (verdict.Cases, verdict.Events));
            Assert.Equal(original.Auc.Value, verdict.Original.Discrimination.Auc.Value, 0.002);
            Assert.Equal(served.Auc.Lower.Value, verdict.Served.Discrimination.Auc.Lower.Value, 0.002);
            Assert.Equal(1 - (metrics.Revised.LogLoss.Value / original.LogLoss.Value), verdict.Benefit.Saving.Value, 1e-9);
            Assert.Equal((FlagsOf(original), FlagsOf(served)), (flags.Original, flags.Served));
            Assert.Equal(served.LogLoss.Value * served.Cases, steps.Sum(step => step.Served.LogLoss.Value * step.Served.Cases), 1e-6);
            Assert.Equal(metrics.Filter.From ?? Start, steps[0].From);
            Assert.Equal(metrics.Filter.To ?? Start.AddMonths(4), steps[^1].To);
        }

        static FlagCounts FlagsOf(MetricSet set) =>
            new()
            {
                Flagged = (long)Math.Round(set.Thresholds[0].FlagRate.Value * set.Cases),
                Caught = (long)Math.Round(set.Thresholds[0].Sensitivity.Value * set.Events),
            };
    }

    [Fact]
    public async Task SmallCellsAreHiddenEvenFromAnAdmin()
    {
        var model = await Fed(Cases().Select((one, i) => i < 4 ? one with { Site = "tiny", Score = 0.95 } : one));
        foreach (var small in new[] { "site=tiny", "subgroup=sex=rare", "to=2026-01-01T05:00Z" })
        {
            var verdict = await silo.Admin.Get<ModelVerdict>($"{model}/verdict?{small}");
            var step = Assert.Single((await silo.Admin.Get<ModelTrend>($"{model}/trend?{small}")).Steps).Served;

            Assert.True(verdict is { Cases: null, Events: null, Benefit: { Effect: Effect.TooFew, Saving: null } });
            Assert.All([verdict.Original, verdict.Served], series =>
            {
                Assert.Equal(new() { Standing = Standing.TooFew }, series.Calibration);
                Assert.Equal(new() { Ranking = Ranking.TooFew }, series.Discrimination);
            });
            Assert.Equal(new() { Threshold = 0.2 }, verdict.Thresholds[0]);
            Assert.True(step is { Cases: 0, Events: 0, LogLoss: null, OeRatio: null });
            Assert.Equal(SmallCells.Reason, step.Undefined["cases"]);
        }

        // Among many cases, a threshold can still flag only a few.
        var january = (await silo.Admin.Get<ModelTrend>($"{model}/trend")).Steps[0].Original;
        var overview = (await silo.Admin.Get<ModelOverview[]>("overview")).Single(one => $"models/{one.Model}" == model);
        Assert.Null((await silo.Admin.Get<ModelVerdict>($"{model}/verdict")).Thresholds[1].Original);
        Assert.Equal((new() { Threshold = 0.9 }, SmallCells.Reason), (january.Thresholds[1], january.Undefined["flagRate"]));
        Assert.Equal(new() { Standing = Standing.TooFew }, overview.Sites.Single(site => site.Site == "tiny").Calibration);
    }

    [Fact]
    public async Task AKeyConfinedToASiteSeesOnlyThatSite()
    {
        var (model, north) = (await Fed(Cases()), await silo.Client(Role.Viewer, site: "north"));

        Assert.Equal(400, (await north.Get<ModelVerdict>($"{model}/verdict")).Cases);
        Assert.Equal(400, (await north.Get<ModelTrend>($"{model}/trend")).Steps.Sum(step => step.Served.Cases));
        var overview = (await north.Get<ModelOverview[]>("overview")).Single(one => $"models/{one.Model}" == model);
        Assert.Equal(Assert.Single(overview.Sites).Calibration, overview.Calibration);
        (await north.Get($"{model}/verdict?subgroup=sex=x")).AssertRefused(HttpStatusCode.BadRequest, "subgroup");
        (await north.Get($"{model}/trend?from=2026-03&to=2026-01")).AssertRefused(HttpStatusCode.BadRequest, "from");
    }

    [Fact]
    public async Task AModelWithoutCasesHasNoOutcomes()
    {
        var model = await silo.Model(Spec);

        Assert.Equal(Standing.NoOutcomes, (await silo.Admin.Get<ModelVerdict>($"{model}/verdict")).Served.Calibration.Standing);
        Assert.Empty((await silo.Admin.Get<ModelTrend>($"{model}/trend")).Steps);
        Assert.Null((await silo.Admin.Get<ModelOverview[]>("overview")).Single(one => $"models/{one.Model}" == model).From);
    }

    [Theory]
    [InlineData(Ranking.RanksPatients)]
    [InlineData(Ranking.Reversed)]
    [InlineData(Ranking.NearChance)]
    public async Task AReversedOrShuffledScoreIsCalledSo(Ranking ranking)
    {
        var cases = Cases();
        double Score(int i) =>
            ranking switch
            {
                Ranking.Reversed => 1 - cases[i].Score,
                Ranking.NearChance => cases[^(i + 1)].Score,
                _ => cases[i].Score,
            };

        var model = await Fed(cases.Select((one, i) => one with { Score = Score(i) }));

        Assert.Equal(ranking, (await silo.Admin.Get<ModelVerdict>($"{model}/verdict")).Original.Discrimination.Ranking);
    }

    private static SimulatedCase[] Cases() =>
        [
            .. SimulatedCases
                .Make(1, 1200, shift: 0.5)
                .Select(
                    (one, i) =>
                        one with
                        {
                            Site = i % 3 == 0 ? "north" : "south",
                            Time = Start.AddHours(2 * i),
                            Values = new Dictionary<string, CaseValue> { ["sex"] = Sex(i) },
                        }
                ),
        ];

    private static string Sex(int i) =>
        i switch
        {
            < 5 => "rare",
            _ => i % 2 == 0 ? "f" : "m",
        };

    private async Task<string> Fed(IEnumerable<SimulatedCase> cases)
    {
        var model = await silo.Model(Spec);
        await silo.Admin.Feed(model, cases, batch: 400);
        return model;
    }
}
