namespace RevisionGrid.Revision;

/// <summary>What labelled cases from before deployment say about the prior.</summary>
internal static class Baseline
{
    public static ModelSpec FitPrior(ModelSpec spec, CaseTable baseline)
    {
        SpecRules.Check(spec);
        SpecRules.Require(spec.Prior is null, "prior", "is given in the spec, and baseline data would fit another. Remove one of them");
        var unfitted = new RevisionModel(spec with { RegretBudget = null });
        var rows = Rows(unfitted, baseline);
        var mode = LogPosterior.Mode(rows, unfitted.Prior.MeanVector(), unfitted.Prior.Precision.ToMatrix() / 4);
        var covariance = mode.Covariance() + (unfitted.Prior.Covariance.ToMatrix() / 4);
        covariance = (covariance + covariance.Transpose()) / 2;
        if (spec.RegretBudget is { } budget)
        {
            covariance *= unfitted.Method.PriorScaleWithin(budget, mode.At, covariance, rows);
        }

        var fitted = unfitted.Spec with
        {
            Prior = new PriorSpec { Mean = mode.At.ToArray(), Covariance = covariance.ToRowArrays() },
        };
        SpecRules.Check(fitted);
        return fitted;
    }

    /// <summary>The labelled rows with challenger features at 0: a challenger has usually been trained on these very cases.</summary>
    public static LabelledRows Rows(RevisionModel model, CaseTable baseline)
    {
        var outcomes = baseline.OutcomesToMeasure(model);
        var labelled = Enumerable.Range(0, baseline.Count).Where(row => outcomes[row].HasValue).ToArray();
        SpecRules.Require(labelled.Length > 0, "baseline", "has no row with an outcome that can be learned");
        return new LabelledRows(model.Dimension, labelled.Length, (index, z) =>
        {
            var row = labelled[index];
            model.Features(baseline.Score(row), baseline.Inputs(row), z);
            z.Slice(2, model.Spec.Challengers.Count).Clear();
            return outcomes[row] == true;
        });
    }
}
