using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Reads what sites have learned: their history, their map from score to risk, and their regret.</summary>
internal sealed class SiteLearnings(Readings readings, IGrainFactory grains, ViewCache cache, GridOptions options)
{
    private const int HistoryPoints = 150;
    private const int HistoryPages = 5;
    private const int MapPoints = 40;

    // Hindsight fits read every case, which bounds how many a page and a report can wait for.
    private const int RegretCasesOnPage = 30_000;
    private const int RegretCasesInReport = 1_000_000;

    public async Task<SiteLearning> Of(CheckedScope scope, IReadOnlyList<Mark> marks)
    {
        var site = grains.Site(scope.Caller.Tenant, scope.Model.Name, scope.Site!);
        var status = await scope.Caller.Act(site.GetStatus);
        List<StoredRevision> history = [];
        long? before = null;
        do
        {
            var page = await scope.Caller.Act(() => site.GetHistory(before, Limits.PageItems));
            history.AddRange(page.Items.Where(stored => stored.Learned >= SmallCells.Least && stored.Version == status.Version));
            before = page.Next;
        } while (before is not null && history.Count < HistoryPages * Limits.PageItems);

        var every = (history.Count + HistoryPoints - 1) / HistoryPoints;
        var feed = await Feed(scope);
        var map = await Map(scope, feed, status);

        var regret = await cache.Get(
            ("regret", scope.Key),
            CoarseStamp(scope),
            () => RegretOf(scope, int.MaxValue, RegretCasesOnPage),
            _ => 4000
        );
        return new(
            [.. history.Where((_, i) => i % every == 0).OrderBy(stored => stored.Time).ThenBy(stored => stored.Revision)],
            map,
            regret,
            marks
        )
        {
            TypicalScore = feed.Cases < SmallCells.Least ? null : feed.ScoreQuantile(0.5),
        };
    }

    public Task<RegretView> Regret(CheckedScope scope, Period period) => RegretOf(scope, period.To, RegretCasesInReport);

    public Task<IReadOnlyList<SitePath>> Paths(CheckedScope scope) =>
        cache.Get<IReadOnlyList<SitePath>>(
            ("paths", scope.Key),
            CoarseStamp(scope),
            async () =>
            {
                var large = scope
                    .Totals.GroupBy(row => row.Site)
                    .Where(site => site.Sum().Measured >= SmallCells.Least)
                    .Select(site => site.Key)
                    .ToHashSet();
                var end = scope.History?.End.AddMonths(2);
                var points = (await readings.MonthEndCoefficients(scope.Caller, scope.Model.Name)).Where(point =>
                    large.Contains(point.Site) && point.Time < end
                );
                return
                [
                    .. points
                        .GroupBy(point => point.Site, point => new PathPoint(Mark.PositionOf(point.Time), point.Intercept, point.Slope))
                        .Select(site => new SitePath(site.Key, [.. site])),
                ];
            },
            paths => paths.Sum(path => 100 + (24L * path.Points.Count))
        );

    // One more outcome among thousands changes nothing that can be seen, so these are redone each minute, or on growing by a hundredth.
    private (int Size, long Moment) CoarseStamp(CheckedScope scope) =>
        scope.Totals.Sum() is { Measured: >= 2000 } total
            ? ((int)(100 * Math.Log(total.Measured)), options.Clock.GetUtcNow().UtcTicks / TimeSpan.TicksPerMinute)
            : (0, scope.Version);

    private async Task<RegretView> RegretOf(CheckedScope scope, int lastMonth, int mostCases)
    {
        var sites = scope
            .Totals.GroupBy(row => row.Site, row => (row.Month, row.Totals.Measured))
            .Where(site => site.Any(row => row.Month <= lastMonth && row.Measured > 0))
            .ToArray();
        var limit = sites.Sum(site => site.Sum(row => row.Measured)) < mostCases ? mostCases : mostCases / sites.Length;
        var (figures, complete) = (new List<RegretFigures?>(), true);
        foreach (var site in sites)
        {
            var read = await readings.LatestOutcomes(scope.Caller, scope.Model.Name, site.Key, limit);
            var isWhole = read.Count < limit && scope.Model is { Version: 1, Policy.Policy.RetentionDays: 0 };
            RegretCase[] cases =
            [
                .. read.Select(one => one.Under(scope.Model.Designs, scope.Model.Design))
                    .Where(one => MonthSummary.MonthOf(one.Time) <= lastMonth)
                    .Select(one => new RegretCase(one.Time, one.Features, one.Outcome, one.Risks.Revised)),
            ];
            var own = Revision.Regret.Of(scope.Model.Design, cases, fromTheStart: isWhole) ?? new();
            complete &= isWhole;
            if (!isWhole)
            {
                var measured = site.Where(row => row.Month <= lastMonth).Sum(row => row.Measured);
                own = own with { TypeIBound = Revision.Regret.BoundFromCount(scope.Model.Design, measured) };
            }

            figures.Add(own);
        }

        return RegretViews.Of(
            RegretFigures.Sum(figures),
            complete,
            scope.Totals.Where(row => row.Month <= lastMonth).Select(row => (row.Month, row.Totals)),
            Timeline.Calendar
        );
    }

    private async Task<FeedCounts> Feed(CheckedScope scope)
    {
        var feed = new FeedCounts();
        foreach (var month in await readings.Months(scope.Caller, scope.Model.Name, scope.Site, 0, int.MaxValue))
        {
            _ = new StoredSummary(month.Summary, feed);
        }

        return feed;
    }

    private async Task<MapPoint[]> Map(CheckedScope scope, FeedCounts feed, SiteStatus status)
    {
        var (caller, record, model) = (scope.Caller, scope.Model, scope.Model.Designs[status.Version]);
        if (feed.Cases < SmallCells.Least)
        {
            return [];
        }

        var learner = await readings.Learner(caller, record.Name, scope.Site!, status.Version, served: false);
        var frozen =
            status.Mode is SiteMode.Frozen ? await readings.Learner(caller, record.Name, scope.Site!, status.Version, served: true) : null;
        var serving = new Serving(status.Mode, status.Revision, frozen, record.Policy.Version, record.Policy.Policy);
        var reach = Math.Min(0.99, 1.1 * feed.ScoreQuantile(0.995));
        var z = new double[model.Dimension];
        double[] allMissing = [.. model.InputNames.Select(_ => double.NaN)];
        return [.. Enumerable.Range(1, MapPoints).Select(i => At(reach * Math.Pow((double)i / MapPoints, 1.5)))];

        MapPoint At(double score)
        {
            var asSent = model.Spec.ScoreScale switch
            {
                ScoreScale.Percent => 100 * score,
                ScoreScale.Logit => LogOdds.Of(score),
                _ => score,
            };
            model.Features(asSent, allMissing, z);
            var revised = learner.Predict(z);
            return new(score, serving.Answer(learner, score, z).Risk, revised.Risk, revised.Lower, revised.Upper);
        }
    }
}
