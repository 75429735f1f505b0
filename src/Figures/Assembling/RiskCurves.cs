using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Turns a summary into the few points that its charts need.</summary>
internal static class RiskCurves
{
    private const int CurvePoints = 32;

    // Past this share of the cases a curve is mostly guesswork, and would squeeze the rest of the chart.
    private const double Tail = 0.01;

    public static Accuracy Of(string label, MonthSummary summary)
    {
        var points = Enum.GetValues<Series>().Select(series => summary.Bins(series)).ToDictionary(bins => bins, bins => bins.Points());
        var reach = points.Values.Max(series => series.Count == 0 ? 0 : Risk(series, 1 - Tail));
        return new(label, Presentable.Each(summary, null, bins => Of(bins.Sums, points.GetValueOrDefault(bins) ?? bins.Points(), reach)));
    }

    private static SeriesAccuracy Of(RiskSums sums, RiskPoints points, double reach)
    {
        if (sums.Cases < SmallCells.Least)
        {
            return new(Presentable.Of(sums, points, []), [], [], []);
        }

        // Points crowd towards the low risks, where most cases are and the curve bends most.
        var (low, high) = (Risk(points, Tail), Risk(points, 1 - Tail));
        var figures = Presentable.Of(
            sums,
            points,
            Enumerable.Range(0, CurvePoints).Select(i => low + ((high - low) * Math.Pow(i / (CurvePoints - 1.0), 1.6)))
        );
        var curves = Presentable.HasCurves(sums);
        return new(
            figures,
            Histogram(points, Math.Min(1, 1.02 * reach)),
            curves ? [.. Discrimination.Roc(points, 0.025).Select(corner => new RocPoint(corner.FalseRate, corner.Sensitivity))] : [],
            curves ? Decisions(sums, points, Math.Min(0.95, sums.Thresholds.Select(threshold => 1.2 * threshold).Append(reach).Max())) : []
        );
    }

    private static double Risk(RiskPoints points, double share) => LogOdds.Sigmoid(points.Quantile(share));

    private static RiskBar[] Histogram(RiskPoints points, double reach)
    {
        var bars = (int)Math.Clamp(Math.Sqrt(points.TotalCases) / 2, 10, 20);
        double From(int bar) => bar == bars && reach == 1 ? 0 : points.AtLeast(reach * bar / bars).Cases;
        return
        [
            .. Enumerable
                .Range(0, bars)
                .Select(bar => new RiskBar(reach * bar / bars, reach * (bar + 1) / bars, (long)(From(bar) - From(bar + 1))))
                .Where(bar => bar.Cases >= SmallCells.Least),
        ];
    }

    private static ThresholdFigures[] Decisions(RiskSums sums, RiskPoints points, double reach) =>
        [
            .. Enumerable
                .Range(0, 41)
                .Select(i => reach * i / 40)
                .Select(threshold => (Threshold: threshold, Flagged: points.AtLeast(threshold)))
                .Where(at => !SmallCells.Hide((long)at.Flagged.Cases))
                .Select(at => sums.At(at.Threshold, at.Flagged.Cases - at.Flagged.Events, at.Flagged.Events)),
        ];
}
