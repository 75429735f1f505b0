using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>The figures of the API and the grain calls, put together by the same code as the pages'.</summary>
internal sealed class FigureQueries(Readings readings, IFigures pages) : IFigureQueries
{
    public async Task<ModelMetrics> GetMetrics(Caller caller, ModelRecord model, MetricsQuery query)
    {
        var cases = await SelectedCases.Read(readings, caller, model, query);
        var (all, sites) = (new MonthSummary(model.Design), new List<SummaryTotals>());
        await foreach (var site in cases.BySite())
        {
            sites.Add(site.Totals);
            all.Merge(site);
        }

        // As released, this call hides a small cell only where a filter could single patients out. The others hide every one.
        var singlesOut = cases.Subgroup is not null || (cases.CutsAMonth && !caller.May(Permission.ReadCases));
        var hidden = singlesOut && SmallCells.Hide(all.Totals.Measured);
        return new()
        {
            Model = model.Name,
            Filter = query,
            Original = FiguresOf(Series.Original),
            Revised = FiguresOf(Series.Revised),
            Served = FiguresOf(Series.Served),
        };

        MetricSet FiguresOf(Series series) =>
            hidden
                ? SmallCells.Blank(
                    new MonthSummary(model.Design).Figures(series).WithPooled([]),
                    $"Suppressed: fewer than {SmallCells.Least} cases."
                )
                : all.Figures(series).WithPooled(sites.Select(site => site.Counts(series)));
    }

    public async Task<WardFigures> GetWard(Caller caller, ModelRecord model, MetricsQuery query)
    {
        if (!model.Design.HasEpisodes)
        {
            throw RevisionGridException.Invalid("model", "Figures by episode need a model whose spec has episodes.");
        }

        if (query.Subgroup is not null)
        {
            throw RevisionGridException.Invalid(
                "subgroup",
                "Figures by episode take no subgroup, since a patient's can change within a stay."
            );
        }

        var (from, to) = (query.From?.UtcTicks ?? 0, query.To?.UtcTicks ?? long.MaxValue);
        if (from >= to)
        {
            throw RevisionGridException.Invalid("from", "from must be before to.");
        }

        return await readings.Ward(caller, model, query.Site, from, to);
    }

    public async Task<ModelVerdict> GetVerdict(Caller caller, ModelRecord model, MetricsQuery query)
    {
        var cases = await SelectedCases.Read(readings, caller, model, query);
        List<DigestedMonth> months = [];
        await foreach (var (month, summary) in cases.ByMonth(subgroups: true))
        {
            months.Add(new(query.Site ?? "", month, summary.Totals, SummaryDigest.Of(summary)));
        }

        var card = Overviews.Card(model.Design.Spec, months);
        var hidden = SmallCells.Hide(card.Measured);
        return new()
        {
            Model = model.Name,
            Filter = query,
            Cases = hidden ? null : card.Measured,
            Events = hidden ? null : card.Events ?? 0,
            Original = WithinQuery(card.Series.Original),
            Revised = WithinQuery(card.Series.Revised),
            Served = WithinQuery(card.Series.Served),
            Benefit = card.Benefit,
            Thresholds = card.Thresholds,
            ReplayedUntil = cases.LastReplayedMonth is { } last ? MonthSummary.EndOf(last) : null,
        };

        SeriesVerdict WithinQuery(SeriesVerdict verdict) =>
            verdict.Calibration.To > query.To ? verdict with { Calibration = verdict.Calibration with { To = query.To } } : verdict;
    }

    public async Task<ModelTrend> GetTrend(Caller caller, ModelRecord model, MetricsQuery query)
    {
        var cases = await SelectedCases.Read(readings, caller, model, query);
        var months = await cases.ByMonth(subgroups: false).Select(one => SummarisedMonth.Of(one.Month, one.Summary)).ToListAsync();
        var trend = new SummarisedMonths(model.Design, months, Timeline.Calendar).Trend(marks: []);
        return new()
        {
            Model = model.Name,
            Filter = query,
            Steps = trend.Steps.Select(step => StepOf(step, query)).ToArray(),
        };
    }

    public Task<VersionComparison> Compare(Caller caller, ModelRecord model, ModelVersion other) =>
        new VersionTrial(readings, caller, model).Against(other);

    public async Task<ModelOverview[]> GetOverview(Caller caller) => [.. (await pages.Organisation(caller)).Select(OverviewOf)];

    private static PeriodMetrics StepOf(TrendStep step, MetricsQuery query)
    {
        var months = step.Stretch.Months!.Value;
        return new()
        {
            From = query.From > months.Start ? query.From.Value : months.Start,
            To = query.To < months.End ? query.To.Value : months.End,
            Original = WithoutCurve(step.Series.Original),
            Revised = WithoutCurve(step.Series.Revised),
            Served = WithoutCurve(step.Series.Served),
        };
    }

    private static MetricSet WithoutCurve(MetricSet figures) =>
        (figures with { Curve = null }).WithReason("A trend leaves this out. Ask for the period's metrics.", "curve", "pooledOeRatio");

    private static ModelOverview OverviewOf(Overview overview) =>
        new()
        {
            Model = overview.Model,
            Importing = overview.Importing,
            From = overview.Period?.Start,
            To = overview.Period?.End,
            ReplayedUntil = overview.All.LastReplayedMonth is { } last ? MonthSummary.EndOf(last) : null,
            Discrimination = overview.All.Ranking,
            Calibration = overview.All.Verdict,
            Benefit = overview.All.Benefit,
            Sites = overview.Sites.Select(SiteOf).ToArray(),
        };

    private static SiteVerdict SiteOf(SiteOverview site) =>
        new()
        {
            Site = site.Site,
            Mode = site.Status!.Mode,
            OpenAlerts = site.OpenAlerts,
            Discrimination = site.Card.Ranking,
            Calibration = site.Card.Verdict,
            Benefit = site.Card.Benefit,
        };
}
