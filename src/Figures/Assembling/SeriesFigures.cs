using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Works out one thing for each series of a summary.</summary>
internal static class SeriesFigures
{
    /// <summary>The figures without curves, and without those of a small cell.</summary>
    public static BySeries<MetricSet> Screened(MonthSummary summary) =>
        Each(summary, bins => SmallCells.Screened(bins.Sums, bins.Points(), curveRisks: []));

    /// <summary>Works on what was served only if it was neither of the other series throughout.</summary>
    public static BySeries<T> Each<T>(MonthSummary summary, Func<RiskBins, T> figuresOf)
        where T : class
    {
        var (original, revised) = (figuresOf(summary.Bins(Series.Original)), figuresOf(summary.Bins(Series.Revised)));
        var served = summary.Bins(Series.Served);
        if (served.Sums.Matches(summary.Bins(Series.Revised).Sums))
        {
            return new(original, revised, revised);
        }

        return new(original, revised, served.Sums.Matches(summary.Bins(Series.Original).Sums) ? original : figuresOf(served));
    }
}
