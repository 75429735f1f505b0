using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Compares a subgroup with the largest of its variable, before and after revising.</summary>
internal static class Gaps
{
    private const double MaterialRatio = 1.1;

    public static Gap[] Of(MonthSummary summary, Subgroup group, Subgroup largest, string? against)
    {
        var thresholds = summary.Bins(Series.Original).Sums.Thresholds;
        GapMeasure[] atThreshold = [GapMeasure.FlagRate, GapMeasure.Sensitivity, GapMeasure.Ppv];
        return
        [
            .. Enumerable.Range(0, thresholds.Count).SelectMany(t => atThreshold.Select(measure => One(measure, t))),
            One(GapMeasure.Oe, null),
        ];

        Gap One(GapMeasure measure, int? index)
        {
            Rate? RateOf(Series series, Subgroup whose) => Gaps.RateOf(summary.Bins(series, whose).Sums, measure, index);
            GapSide? Side(Series series) => Compare(RateOf(series, group), RateOf(series, largest));
            var (original, revised) = (Side(Series.Original), Side(Series.Revised));
            var change = original is null || revised is null ? (GapChange?)null : ChangeOf(original.Ratio, revised.Ratio);
            return new(measure, index is { } t ? thresholds[t] : null, against, original, revised, change);
        }
    }

    /// <summary>A description of the two ratios, not a test of their difference.</summary>
    public static GapChange ChangeOf(Estimate before, Estimate after)
    {
        static bool IsClear(Estimate ratio) => ratio.Lower > 1 || ratio.Upper < 1;
        static double Size(Estimate ratio) => Math.Max(ratio.Value, 1 / ratio.Value);
        return (IsClear(before), IsClear(after)) switch
        {
            (false, false) => GapChange.NoClearGap,
            (true, true) when (before.Value > 1) != (after.Value > 1) => GapChange.Reversed,
            (true, _) when Size(before) > MaterialRatio * Size(after) => GapChange.Narrowed,
            (_, true) when Size(after) > MaterialRatio * Size(before) => GapChange.Widened,
            _ => GapChange.Remains,
        };
    }

    private static Rate? RateOf(RiskSums sums, GapMeasure measure, int? threshold)
    {
        var flags = threshold is { } t ? SmallCells.Flags(sums)[t] : null;
        Rate? rate = (measure, flags) switch
        {
            (GapMeasure.Oe, _) => new(sums.Events, sums.Cases, sums.Expected),
            (_, null) => null,
            (GapMeasure.FlagRate, _) => new(flags.Flagged, sums.Cases, sums.Cases),
            (GapMeasure.Sensitivity, _) => new(flags.Caught, sums.Events, sums.Events),
            _ => new(flags.Caught, flags.Flagged, flags.Flagged),
        };
        return rate?.Trials >= SmallCells.Least ? rate : null;
    }

    // Katz's interval, on the log of the ratio. Where a count is none or all, a half is added to each.
    private static GapSide? Compare(Rate? own, Rate? largest)
    {
        if (own is null || largest is not { Count: > 0 })
        {
            return null;
        }

        var half = own.IsExtreme || largest.IsExtreme ? 0.5 : 0;
        double Adjusted(Rate rate) => (rate.Count + half) / (rate.Base * (1 + (2 * half / rate.Trials)));
        double Variance(Rate rate) => (1 / (rate.Count + half)) - (1 / (rate.Trials + (2 * half)));
        var (middle, factor) = (Adjusted(own) / Adjusted(largest), Math.Exp(Metrics.Z * Math.Sqrt(Variance(own) + Variance(largest))));
        var ratio = own.Value / largest.Value;
        return new(
            own.Value,
            largest.Value,
            new()
            {
                Value = ratio,
                Lower = Math.Min(ratio, middle / factor),
                Upper = Math.Max(ratio, middle * factor),
            }
        );
    }

    /// <summary>A binomial count from so many trials, over its base: the trials for a share, and the expected events for O/E.</summary>
    private sealed record Rate(long Count, long Trials, double Base)
    {
        public double Value => Count / Base;

        public bool IsExtreme => Count == 0 || Count == Trials;
    }
}
