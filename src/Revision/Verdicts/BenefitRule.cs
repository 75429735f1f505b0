namespace RevisionGrid.Revision;

/// <summary>Decides whether revising helped, from the difference in each case's log loss. The interval takes cases as independent.</summary>
internal static class BenefitRule
{
    private const double MaterialLoss = 0.01;
    private const double VisibleSaving = 0.001;

    // A revision that changes nothing still differs from the original score by rounding.
    private const double Rounding = 1e-9;

    /// <summary>For rows whose revised risks were the ones served.</summary>
    public static Benefit Judge(ReadOnlySpan<double> original, ReadOnlySpan<double> revised, ReadOnlySpan<bool> outcomes)
    {
        var (lossOriginal, lossRevised, lossGapSquares) = (0.0, 0.0, 0.0);
        for (var i = 0; i < outcomes.Length; i++)
        {
            var (before, after) = (RiskSums.LossOf(original[i], outcomes[i]), RiskSums.LossOf(revised[i], outcomes[i]));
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
        return Judge(totals, lossGapSquares);
    }

    /// <param name="lossGapSquares">The sum of the squares of each case's revised log loss minus its original one.</param>
    public static Benefit Judge(SummaryTotals totals, double lossGapSquares)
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
        var margin = Metrics.Z * Math.Sqrt(variance * cases);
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
                { Lower: > Rounding } => Effect.Helps,
                { Upper: > -Rounding } => Effect.Unclear,
                { Value: > -MaterialLoss } => Effect.CostsLittle,
                _ => Effect.Harms,
            },
            Saving = saving,
            Unserved = unserved,
            ServedSaving = Math.Abs(served - saving.Value) >= VisibleSaving ? served : null,
        };
    }
}
