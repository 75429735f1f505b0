using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>What each of a range of thresholds would have done, and the revised thresholds that match the original score's.</summary>
internal sealed class ThresholdChoices(MonthSummary summary)
{
    private const int MostSteps = 120;

    private static readonly decimal[] Steps = [0.00001m, 0.00005m, 0.0001m, 0.0005m, 0.001m, 0.002m, 0.005m, 0.01m];

    private readonly RiskPoints original = summary.Bins(Series.Original).Points();
    private readonly RiskPoints revised = summary.Bins(Series.Revised).Points();
    private readonly RiskSums sums = summary.Bins(Series.Revised).Sums;

    public ThresholdChoice[] All()
    {
        if (!SmallCells.EnoughOfEach(sums.Cases, sums.Events))
        {
            return [];
        }

        var highestRisk = LogOdds.Sigmoid(Math.Max(original.Quantile(0.995), revised.Quantile(0.995)));
        var reach = (decimal)Math.Min(0.99, sums.Thresholds.Select(threshold => 1.5 * threshold).Append(highestRisk).Max());
        var step = Steps.First(size => reach <= MostSteps * size);
        var round = Enumerable.Range(1, Math.Max(1, (int)(reach / step))).Select(i => (double)(i * step));
        return [.. round.Union(sums.Thresholds).Order().Select(Choice)];
    }

    private ThresholdChoice Choice(double threshold)
    {
        var before = At(threshold, Series.Original, threshold);
        return new(
            sums.Thresholds.Contains(threshold),
            before,
            At(threshold, Series.Revised, threshold),
            before.Counts is { Flagged: > 0 and var flagged } ? Reaching(flagged, revised.Cases, threshold) : null,
            before.Counts is { Caught: > 0 and var caught } ? Reaching(caught, revised.Events, threshold) : null
        );
    }

    // The spec's thresholds were counted exactly. Any other is counted from the bins.
    private Flagging At(double threshold, Series series, double weighedAt)
    {
        var (flagged, caught) = (series is Series.Original ? original : revised).AtLeast(threshold);
        if (sums.Thresholds.ToList().IndexOf(threshold) is >= 0 and var t)
        {
            var counted = summary.Bins(series).Sums.Flagged;
            (flagged, caught) = (counted[2 * t] + counted[(2 * t) + 1], counted[(2 * t) + 1]);
        }

        var counts = SmallCells.Flags(sums.Cases, (long)flagged, (long)caught);
        return new(threshold, counts, counts is null ? null : sums.At(weighedAt, flagged - caught, caught).NetBenefit);
    }

    /// <summary>The highest threshold, in three figures, at which the revision flags so many cases or events.</summary>
    private Flagging Reaching(long wanted, double[] counts, double weighedAt)
    {
        var point = revised.Count - 1;
        for (var reached = counts[point]; reached < wanted; reached += counts[point])
        {
            point--;
        }

        var risk = LogOdds.Sigmoid(revised.Logits[point]);
        var unit = Math.Pow(10, 2 - Math.Floor(Math.Log10(risk)));
        return At(Math.Floor(risk * unit) / unit, Series.Revised, weighedAt);
    }
}
