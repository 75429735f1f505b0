namespace RevisionGrid.Revision;

/// <summary>
/// <c>blr</c>, Bayesian logistic revision: the coefficients never change.
/// <code>
/// model    θ ~ N(θ_init, Σ_init),  y ~ Bernoulli(σ(z·θ))
/// a step   Σ' = (Σ⁻¹ + Σᵢ pᵢ(1 − pᵢ) zᵢzᵢᵀ)⁻¹,  μ' = μ + Σ' Σᵢ (yᵢ − pᵢ) zᵢ,  with pᵢ = σ(zᵢ·μ);
///          the move is halved while it overshoots
/// Type I   (d/2) log(1 + kT)  over T steps of n cases, where k = n R² tr(Σ_init) / 4d
/// </code>
/// </summary>
internal sealed class BlrMethod(RevisionModel model) : PaperMethod(model, alpha: 0, delta2: 0)
{
    protected override double? ShiftChance(MarkovFilter filter) => null;

    protected override double TypeIIBound(RegretBounds bounds, Hindsight hindsight) =>
        bounds.TypeIIBlr(hindsight.Segments, hindsight.BestSingleFit());
}
