using MathNet.Numerics.Distributions;

namespace RevisionGrid.Revision;

/// <summary>Decides whether revising helped, from the difference in each case's log loss.</summary>
internal static class BenefitRule
{
    public const int Stretches = 20;

    private const int FewestStretches = 5;
    private const double MaterialLoss = 0.01;

    // A revision that changes nothing still differs from the original score by rounding.
    private const double Rounding = 1e-9;

    /// <summary>For rows whose revised risks were the ones served.</summary>
    /// <param name="days">Of each row, as <see cref="DailySavings"/> takes them.</param>
    public static Benefit Judge(ReadOnlySpan<double> original, ReadOnlySpan<double> revised, ReadOnlySpan<bool> outcomes, int[] days)
    {
        var savings = new DailySavings();
        var (lossOriginal, lossRevised, lossGapSquares) = (0.0, 0.0, 0.0);
        for (var i = 0; i < outcomes.Length; i++)
        {
            var (before, after) = (RiskSums.LossOf(original[i], outcomes[i]), RiskSums.LossOf(revised[i], outcomes[i]));
            savings.Add(days[i], 1, before - after);
            lossOriginal += before;
            lossRevised += after;
            lossGapSquares += (after - before) * (after - before);
        }

        var totals = new SummaryTotals
        {
            Measured = outcomes.Length,
            Events = outcomes.Count(true),
            LossOriginal = lossOriginal,
            LossRevised = lossRevised,
            LossServed = lossRevised,
        };
        return Judge(totals, lossGapSquares, savings.InOrder);
    }

    /// <param name="lossGapSquares">The sum of the squares of each case's revised log loss minus its original one.</param>
    /// <param name="days">The cases and the saving of each day or month, in order.</param>
    public static Benefit Judge(SummaryTotals totals, double lossGapSquares, IEnumerable<(long Cases, double Saved)> days)
    {
        var cases = totals.Measured;
        var unserved = RiskSums.Same(totals.LossServed, totals.LossOriginal) && !RiskSums.Same(totals.LossServed, totals.LossRevised);

        // Until events have happened, lowering every risk looks like a steady gain.
        if (!SmallCells.EnoughOfEach(cases, totals.Events))
        {
            return new() { Effect = Effect.TooFew, Unserved = cases > 0 && unserved };
        }

        var saved = totals.LossOriginal - totals.LossRevised;
        var variance = Math.Max(0, lossGapSquares - (saved * saved / cases)) / (cases - 1);
        var margin = Math.Max(Metrics.Z * Math.Sqrt(variance * cases), MarginFromStretches([.. days]));
        var saving = new Estimate
        {
            Value = saved / totals.LossOriginal,
            Lower = (saved - margin) / totals.LossOriginal,
            Upper = (saved + margin) / totals.LossOriginal,
        };
        var served = 1 - (totals.LossServed / totals.LossOriginal);
        return new()
        {
            Effect = saving switch
            {
                { Lower: > Rounding, Value: >= Benefit.Visible } => Effect.Helps,
                { Upper: > -Rounding } => Effect.Unclear,
                { Value: > -MaterialLoss } => Effect.CostsLittle,
                _ => Effect.Harms,
            },
            Saving = saving,
            Unserved = unserved,
            ServedSaving = Math.Abs(served - saving.Value) >= Benefit.Visible ? served : null,
        };
    }

    // Batch means: neighbouring cases share a learner's state, and perhaps a patient. Stretches are whole days, so they differ in size.
    // Their noise is measured between neighbours, so that a lasting change in the gain, as after a break, is not taken for luck.
    private static double MarginFromStretches((long Cases, double Saved)[] days)
    {
        var (cases, saved) = (days.Sum(day => day.Cases), days.Sum(day => day.Saved));
        var (residuals, before) = (new SortedDictionary<long, double>(), 0L);
        foreach (var day in days)
        {
            var stretch = (before + (day.Cases / 2)) * Stretches / cases;
            residuals[stretch] = residuals.GetValueOrDefault(stretch) + day.Saved - (saved * day.Cases / cases);
            before += day.Cases;
        }

        var k = residuals.Count;
        if (k < FewestStretches)
        {
            return 0;
        }

        var variance = residuals.Values.Zip(residuals.Values.Skip(1), (one, next) => (next - one) * (next - one) / 2).Average();
        return StudentT.InvCDF(0, 1, 2 * (k - 1) / 3.0, 0.975) * Math.Sqrt(k * variance);
    }
}
