namespace RevisionGrid.Revision;

/// <summary>Before deployment: how much worse than the locked model one site can be over a number of cases.</summary>
/// <param name="Bound">The Type I bound, on total log loss.</param>
/// <param name="LockedLogLoss">The locked model's mean log loss on the baseline; null without one.</param>
internal sealed record RegretPlan(RevisionMethod Method, long Cases, double Bound, double? LockedLogLoss)
{
    public double PerCase => Bound / Cases;

    /// <summary>The bound as a fraction of the loss to be expected of the locked model: what a regret budget limits.</summary>
    public double? Fraction => PerCase / LockedLogLoss;

    /// <summary>One plan for each horizon. The baseline also fits the prior, unless the spec has one already.</summary>
    public static IReadOnlyList<RegretPlan> For(ModelSpec spec, CaseTable? baseline, IEnumerable<long> horizons)
    {
        var method = MethodDescription.Of(spec.Method);
        SpecRules.Require(
            !method.BoundNeedsBaseline || baseline is not null,
            "baseline",
            $"is needed, because the bound for {method.Name} depends on how widely the cases' features spread. Give --baseline FILE"
        );
        var model = new RevisionModel(baseline is null || spec.Prior is not null ? spec : Baseline.FitPrior(spec, baseline));
        LabelledRows? rows = baseline is null ? null : Baseline.Rows(model, baseline);
        var lockedLogLoss = rows?.MeanLoss(model.Prior.MeanVector());
        var squaredRadius = rows?.SquaredRadius() ?? 0;
        return
        [
            .. horizons.Select(cases =>
            {
                SpecRules.Within(cases, 1, SpecRules.MaxHorizonCases, "cases");
                var bound = model.Method.TypeIBound(cases, squaredRadius);
                return new RegretPlan(spec.Method, cases, bound, lockedLogLoss);
            }),
        ];
    }
}
