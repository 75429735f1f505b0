using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Figures as a page may show them: none from a small cell, and no curve that rests on a handful of events.</summary>
internal static class Presentable
{
    private static readonly string[] Curved = ["curve", "eci", "ici"];
    private static readonly string[] Everything =
    [
        .. Curved,
        "logLoss",
        "brier",
        "oeRatio",
        "intercept",
        "slope",
        "auc",
        "flagRate",
        "sensitivity",
        "specificity",
        "ppv",
        "netBenefit",
    ];

    public static bool HasCurves(RiskSums sums) => Math.Min(sums.Events, sums.Cases - sums.Events) >= SmallCells.Least;

    public static MetricSet Of(RiskBins bins) => Of(bins.Sums, bins.Points(), []);

    public static MetricSet Of(RiskSums sums, RiskPoints points, IEnumerable<double> curveRisks)
    {
        if (SmallCells.Hide(sums.Cases))
        {
            return new()
            {
                Cases = sums.Cases,
                Thresholds = [.. sums.Thresholds.Select(threshold => new ThresholdFigures { Threshold = threshold })],
                Undefined = Everything.ToDictionary(figure => figure, _ => SmallCells.Reason),
            };
        }

        var figures = Metrics.Of(sums, points, curveRisks);
        if (HasCurves(sums))
        {
            return figures;
        }

        var undefined = new Dictionary<string, string>(figures.Undefined);
        Array.ForEach(Curved, figure => undefined.TryAdd(figure, "A calibration curve takes ten events and ten non-events."));
        return figures with { Curve = null, Eci = null, Ici = null, Undefined = undefined };
    }

    /// <summary>Works on what was served only if it was neither of the other series throughout.</summary>
    public static BySeries<T> Each<T>(MonthSummary summary, Subgroup? group, Func<RiskBins, T> figures)
        where T : class
    {
        RiskBins original = summary.Bins(Series.Original, group),
            revised = summary.Bins(Series.Revised, group),
            served = summary.Bins(Series.Served, group);
        bool Is(RiskBins other) =>
            Verdicts.Same(served.Sums.Loss, other.Sums.Loss) && Verdicts.Same(served.Sums.Expected, other.Sums.Expected);
        var (first, second) = (figures(original), figures(revised));
        return new(
            first,
            second,
            Is(revised) ? second
                : Is(original) ? first
                : figures(served)
        );
    }
}
