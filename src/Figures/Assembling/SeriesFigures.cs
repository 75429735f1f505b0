using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Works out one thing for each series of a summary.</summary>
internal static class SeriesFigures
{
    /// <summary>The figures without curves, and without those of a small cell.</summary>
    public static BySeries<MetricSet> Screened(MonthSummary summary) =>
        Each(summary, bins => SmallCells.Screened(bins.Sums, bins.Points(), curveRisks: []));

    public static BySeries<T> Each<T>(MonthSummary summary, Func<RiskBins, T> figuresOf)
        where T : class =>
        Each(summary.Totals, series => figuresOf(summary.Bins(series))) with
        {
            Provenance = ProvenanceOf(summary.Feed.Cases, summary.Feed.Replayed),
        };

    /// <summary>Works on what was served only if it was neither of the other series throughout.</summary>
    public static BySeries<T> Each<T>(SummaryTotals totals, Func<Series, T> figuresOf)
        where T : class
    {
        bool IsServed(double loss, double expected) =>
            RiskSums.Same(totals.LossServed, loss) && RiskSums.Same(totals.ExpectedServed, expected);
        var (original, revised) = (figuresOf(Series.Original), figuresOf(Series.Revised));
        if (IsServed(totals.LossRevised, totals.ExpectedRevised))
        {
            return new(original, revised, revised);
        }

        return new(original, revised, IsServed(totals.LossOriginal, totals.ExpectedOriginal) ? original : figuresOf(Series.Served));
    }

    public static Provenance ProvenanceOf(long cases, long replayed) =>
        replayed switch
        {
            0 => Provenance.Served,
            _ when replayed < cases => Provenance.Mixed,
            _ => Provenance.Replayed,
        };
}
