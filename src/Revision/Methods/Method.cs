using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>
/// One way of revising a model: what a site keeps and how it learns, how sites pool what they know, and what bounds its regret.
/// Immutable, and shared by all of the model's sites.
/// </summary>
internal abstract class Method(RevisionModel model)
{
    /// <summary>Whether sites take part in rounds.</summary>
    public virtual bool Adopts => false;

    /// <summary>Whether a site's share changes when it adopts, and not only when it learns.</summary>
    public virtual bool AdoptionChangesShare => false;

    protected RevisionModel Model => model;

    public static Method Of(RevisionModel model) =>
        model.Spec.Method switch
        {
            RevisionMethod.Auto => new AutoMethod(model),
            RevisionMethod.Marblr => new MarblrMethod(model),
            RevisionMethod.Blr => new BlrMethod(model),
            RevisionMethod.Hierarchical => new HierarchicalMethod(model),
            var other => throw new NotSupportedException($"The method {other} has no class."),
        };

    /// <summary>A site that has learned nothing.</summary>
    public abstract Posterior Start();

    /// <summary>As much of a new site as its share depends on, for a replay's rounds to keep. Asked only if the model shares.</summary>
    public virtual ISharer StartSharer() => Start();

    /// <summary>What a round makes of the sites' shares. A site that has yet to share gives an empty one.</summary>
    public virtual double[] Pool(IEnumerable<double[]> shares) => [];

    /// <summary>The pool with one site's share exchanged, at a cost that no other site adds to. Any of the three may be empty.</summary>
    public virtual double[] Replace(double[] pooled, double[] old, double[] share) =>
        Pool([pooled.Length == 0 ? [] : Others(pooled, old), share]);

    /// <summary>What one site adopts, given the share of its own that went into the pool. The array is the caller's to keep.</summary>
    public virtual double[] Others(double[] pooled, double[] own) => [];

    public virtual Tide TideOf(double[] pooled) => Tide.None;

    /// <summary>The bound on a site's total log loss less the locked model's, before its cases are known.</summary>
    /// <param name="squaredRadius">How widely the features spread. Unread unless the method's bound needs a baseline.</param>
    public abstract double TypeIBound(long cases, double squaredRadius);

    /// <summary>The bounds for the cases that a site has learned, from its first. Type II is null where there is none.</summary>
    public abstract (double TypeI, double? TypeII) Bounds(Hindsight hindsight);

    /// <summary>The largest factor in (0, 1] on a fitted prior's covariance that keeps the Type I bound within the budget.</summary>
    public virtual double PriorScaleWithin(RegretBudget budget, Vector<double> mean, Matrix<double> covariance, LabelledRows baseline) =>
        throw new NotSupportedException($"The method {model.Spec.Method} takes no regret budget.");
}
