using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Turns a summary into the few points that its charts need.</summary>
internal static class RiskCurves
{
    private const int CurvePoints = 32;

    // Past this share of the cases a curve is mostly guesswork, and would squeeze the rest of the chart.
    private const double Tail = 0.01;

    public static Accuracy Of(Stretch stretch, MonthSummary summary)
    {
        var points = Enum.GetValues<Series>().Select(series => summary.Bins(series)).ToDictionary(bins => bins, bins => bins.Points());
        var reach = points.Values.Max(series => series.Count == 0 ? 0 : Risk(series, 1 - Tail));
        var curves = SeriesFigures.Each(summary, bins => Of(bins.Sums, points.GetValueOrDefault(bins) ?? bins.Points(), reach));
        var sums = summary.Bins(Series.Revised).Sums;
        var decisions = curves.Original.Decisions.Concat(curves.Revised.Decisions).Concat(curves.Served.Decisions);
        var thresholds = decisions.Select(at => at.Threshold).Distinct().Order();
        return new(stretch, curves)
        {
            EventRate = sums.Cases < SmallCells.Least ? 0 : (double)sums.Events / sums.Cases,
            FlagEveryone = [.. thresholds.Select(threshold => sums.At(threshold, sums.Cases - sums.Events, sums.Events))],
        };
    }

    private static SeriesAccuracy Of(RiskSums sums, RiskPoints points, double reach)
    {
        var flags = SmallCells.Flags(sums);
        if (sums.Cases < SmallCells.Least)
        {
            return new(SmallCells.Screened(sums, points, []), flags, [], [], []);
        }

        // Points crowd towards the low risks, where most cases are and the curve bends most.
        var (low, high) = (Risk(points, Tail), Risk(points, 1 - Tail));
        var curveRisks = Enumerable.Range(0, CurvePoints).Select(i => low + ((high - low) * Math.Pow(i / (CurvePoints - 1.0), 1.6)));
        var figures = SmallCells.Screened(sums, points, curveRisks);
        var histogram = Histogram(points, Math.Min(1, 1.02 * reach));
        if (!SmallCells.EnoughOfEach(sums.Cases, sums.Events))
        {
            return new(figures, flags, histogram, [], []);
        }

        var roc = Discrimination.Roc(points, step: 0.025).Select(corner => new RocPoint(corner.FalseRate, corner.Sensitivity));
        var highestThreshold = Math.Min(0.95, sums.Thresholds.Select(threshold => 1.2 * threshold).Append(reach).Max());
        return new(figures, flags, histogram, [.. roc], Decisions(sums, points, highestThreshold));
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
