namespace RevisionGrid.Revision;

/// <summary>A site as the rounds see it. Only its <see cref="Method"/> knows what a share's numbers mean, or how many there are.</summary>
internal interface ISharer
{
    /// <param name="z">Padded.</param>
    /// <param name="time">The case's own, in UTC; null if it has none.</param>
    void Learn(ReadOnlySpan<double> z, bool outcome, DateTime? time);

    double[] Share();

    /// <param name="others">From <see cref="Method.Others"/>. Empty if no site has shared.</param>
    void Adopt(ReadOnlySpan<double> others);
}

/// <summary>What one site believes under one <see cref="Method"/>. Features come <see cref="Padded"/> and checked.</summary>
internal abstract class Posterior : ISharer
{
    /// <summary>Outcomes learned. Leaves out an unfinished batch.</summary>
    public long Learned { get; set; }

    /// <summary>
    /// The number of the layout that <see cref="Visit"/> saves. To add a field, raise it, and visit the field only if
    /// <see cref="StateCursor.Layout"/> is that high: an older state then loads with the field as a new site has it.
    /// </summary>
    public virtual int Layout => 1;

    public abstract double? ShiftChance { get; }

    public virtual IReadOnlyDictionary<string, double>? ExpertWeights => null;

    public abstract IReadOnlyList<MarkovFilter> Filters { get; }

    /// <summary>The risk. Adds the spread of its logit to <paramref name="logit"/>, and allocates nothing.</summary>
    public abstract double Predict(ReadOnlySpan<double> z, ref Mixture logit);

    public abstract void Learn(ReadOnlySpan<double> z, bool outcome, DateTime? time);

    /// <inheritdoc cref="SiteLearner.Urgent"/>
    public virtual double[] Urgent(double[] others) => [];

    public abstract Mixture Coefficient(int feature);

    public virtual double[] Share() => [];

    public virtual void Adopt(ReadOnlySpan<double> others) { }

    /// <summary>Saves or loads every number but <see cref="Learned"/>.</summary>
    public abstract void Visit(ref StateCursor cursor);
}
