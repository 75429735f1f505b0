namespace RevisionGrid.Revision;

/// <summary>The four risks of one case, each as it stood before the outcome was known.</summary>
internal readonly record struct CaseRisks(double Original, double Locked, double Revised, double Served);

internal enum Series
{
    Original,
    Revised,
    Served,
}

/// <summary>Sums over cases. All but <see cref="Cases"/> cover the measured ones only.</summary>
internal readonly record struct SummaryTotals(
    long Cases,
    long Measured,
    long Events,
    double ExpectedOriginal,
    double ExpectedRevised,
    double ExpectedServed,
    double LossOriginal,
    double LossLocked,
    double LossRevised,
    double LossServed
)
{
    public static SummaryTotals operator +(SummaryTotals a, SummaryTotals b) =>
        new(
            a.Cases + b.Cases,
            a.Measured + b.Measured,
            a.Events + b.Events,
            a.ExpectedOriginal + b.ExpectedOriginal,
            a.ExpectedRevised + b.ExpectedRevised,
            a.ExpectedServed + b.ExpectedServed,
            a.LossOriginal + b.LossOriginal,
            a.LossLocked + b.LossLocked,
            a.LossRevised + b.LossRevised,
            a.LossServed + b.LossServed
        );

    public static SummaryTotals Sum(IEnumerable<SummaryTotals> parts) => parts.Aggregate(default(SummaryTotals), (sum, part) => sum + part);

    public SiteCounts Counts(Series series) =>
        new(
            Measured,
            Events,
            series switch
            {
                Series.Original => ExpectedOriginal,
                Series.Revised => ExpectedRevised,
                _ => ExpectedServed,
            }
        );
}
