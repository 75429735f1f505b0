namespace RevisionGrid.Revision;

/// <summary>
/// <c>marblr</c>, Markov Bayesian logistic revision: at each step the coefficients shift with chance α.
/// <code>
/// a shift  Σ becomes (1 + δ²) Σ
/// a step   each of the two states branches on a shift and takes BLR's step; the four branches, weighted by chance × evidence,
///          collapse to "did not shift" and "did"
/// Type I   (d/2) [log(1 + kT) + α (T − 1) log(1 + δ² kT/2)],  with k and T as for BLR
/// </code>
/// </summary>
internal sealed class MarblrMethod(RevisionModel model) : PaperMethod(model, model.Spec.Alpha, model.Spec.Delta2)
{
    protected override double? ShiftChance(MarkovFilter filter) => filter.ShiftChance;

    // With α or δ² at 0 the coefficients cannot move, and this is BLR.
    protected override double TypeIIBound(RegretBounds bounds, Hindsight hindsight) =>
        bounds.Jumps ? bounds.TypeIIMarblr(hindsight.Segments) : bounds.TypeIIBlr(hindsight.Segments, hindsight.BestSingleFit());
}
