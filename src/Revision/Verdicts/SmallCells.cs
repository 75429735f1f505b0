namespace RevisionGrid.Revision;

/// <summary>Figures from a handful of cases are not shown, since they could describe one patient.</summary>
internal static class SmallCells
{
    public const int Least = 10;

    public const string Reason = "Fewer than 10 cases, so not shown.";

    private const string TooFewForCurves = "A calibration curve takes ten events and ten non-events.";

    private static readonly string[] FromCurves = ["curve", "eci", "ici"];

    public static bool Hide(long cases) => cases is > 0 and < Least;

    public static bool EnoughOfEach(long cases, long events) => Math.Min(events, cases - events) >= Least;

    /// <summary>Figures with none from a small cell, and no curve that rests on a handful of events.</summary>
    public static MetricSet Screened(RiskSums sums, RiskPoints points, IEnumerable<double> curveRisks)
    {
        if (Hide(sums.Cases))
        {
            return Blank(Metrics.Of([], [], sums.Thresholds), Reason);
        }

        var figures = Metrics.Of(sums, points, curveRisks);
        if (!EnoughOfEach(sums.Cases, sums.Events))
        {
            figures = (figures with { Curve = null, Eci = null, Ici = null }).WithReason(TooFewForCurves, FromCurves);
        }

        var flags = Flags(sums);
        if (!flags.Contains(null))
        {
            return figures;
        }

        ThresholdFigures[] thresholds =
        [
            .. figures.Thresholds.Select((at, t) => flags[t] is null ? new() { Threshold = at.Threshold } : at),
        ];
        return (figures with { Thresholds = thresholds }).WithReason(Reason, UndefinedReasons.OfThresholds);
    }

    /// <summary>Gives the figures of no cases as those of a small cell: one reason for everything, the counts included.</summary>
    public static MetricSet Blank(MetricSet ofNoCases, string reason) =>
        ofNoCases with
        {
            Undefined = ofNoCases.Undefined.Keys.Union(["cases", "events"]).ToDictionary(figure => figure, _ => reason),
        };

    /// <summary>For each threshold, whom it flags, or null if that is a small cell.</summary>
    public static FlagCounts?[] Flags(RiskSums sums) => [.. sums.Flagged.Chunk(2).Select(pair => Flags(sums.Cases, pair.Sum(), pair[1]))];

    public static FlagCounts? Flags(long cases, long flagged, long caught) =>
        Hide(cases) || Hide(flagged) ? null : new() { Flagged = flagged, Caught = caught };
}
