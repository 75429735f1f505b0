namespace RevisionGrid.Revision;

/// <summary>A revised risk and its 95% interval.</summary>
public readonly record struct RevisedRisk(double Risk, double Lower, double Upper);

/// <summary>
/// One site's revision of a model, under any method. Replay, the live site and verification all drive this class, and the same calls
/// give the same numbers. Many threads may read it at once, while none is changing it.
/// </summary>
public sealed class SiteLearner
{
    private const double NormalQuantile = 1.959964;

    private readonly RevisionModel model;
    private readonly Posterior posterior;

    public SiteLearner(RevisionModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        this.model = model;
        posterior = model.Method.Start();
    }

    /// <summary>Outcomes in the posterior. Leaves out an unfinished batch.</summary>
    public long Learned => posterior.Learned;

    /// <summary>The chance that the latest step was a shift; under <c>auto</c>, averaged over the experts. Null for BLR.</summary>
    public double? ShiftChance => posterior.ShiftChance;

    /// <summary>Null unless the method has experts, as <c>auto</c> does.</summary>
    public IReadOnlyDictionary<string, double>? ExpertWeights => posterior.ExpertWeights;

    internal IReadOnlyList<MarkovFilter> Filters => posterior.Filters;

    /// <summary>Continues, bit for bit, from what <see cref="Save"/> gave.</summary>
    /// <exception cref="InvalidDataException">The state is damaged, or is not one of this model.</exception>
    public static SiteLearner Load(RevisionModel model, ReadOnlySpan<double> state)
    {
        var learner = new SiteLearner(model);
        SavedLearner.Read(model, state, learner.posterior);
        return learner;
    }

    /// <param name="z">From <see cref="RevisionModel.Features"/>.</param>
    public RevisedRisk Predict(ReadOnlySpan<double> z)
    {
        Span<double> padded = stackalloc double[model.Prior.Mean.Length];
        Pad(z, padded);
        var logit = default(Mixture);
        var risk = LogOdds.ClampRisk(posterior.Predict(padded, ref logit));
        var reach = NormalQuantile * Math.Sqrt(logit.Variance);
        var lower = LogOdds.ClampRisk(LogOdds.Sigmoid(logit.Mean - reach));
        var upper = LogOdds.ClampRisk(LogOdds.Sigmoid(logit.Mean + reach));
        return new(risk, Math.Min(risk, lower), Math.Max(risk, upper));
    }

    /// <summary>Learns a case that has no time.</summary>
    public void Learn(ReadOnlySpan<double> z, bool outcome) => Learn(z, outcome, time: null);

    /// <param name="time">The case's own, in UTC. Only <c>hierarchical</c> reads it, to tell the network what each week was like.</param>
    public void Learn(ReadOnlySpan<double> z, bool outcome, DateTime? time)
    {
        Span<double> padded = stackalloc double[model.Prior.Mean.Length];
        Pad(z, padded);
        posterior.Learn(padded, outcome, time);
    }

    /// <summary>Each coefficient's posterior mean and standard deviation.</summary>
    public IReadOnlyList<Coefficient> Coefficients() => [.. model.FeatureNames.Select(CoefficientOf)];

    /// <summary>The means of <see cref="Coefficients"/>, without allocating.</summary>
    public void Means(Span<double> into)
    {
        for (var feature = 0; feature < model.Dimension; feature++)
        {
            into[feature] = posterior.Coefficient(feature).Mean;
        }
    }

    /// <summary>
    /// What this site tells the others; empty unless the model shares. Under <c>auto</c>, totals are element-wise sums.
    /// A share is patient data.
    /// </summary>
    public double[] Share() => model.Shares ? posterior.Share() : [];

    /// <summary>Takes in what the other sites know. Does nothing unless the model <see cref="RevisionModel.Adopts"/>.</summary>
    /// <param name="others">Under <c>auto</c>, the totals less the share of this site's that they contain. Empty means zero.</param>
    public void Adopt(ReadOnlySpan<double> others) => posterior.Adopt(others);

    /// <summary>The whole state, an unfinished batch included, in a layout that is the same on every machine.</summary>
    /// <exception cref="InvalidOperationException">The posterior is not finite, and must not be stored.</exception>
    public double[] Save() => SavedLearner.Write(model, posterior);

    public SiteLearner Clone() => Load(model, Save());

    /// <summary>The few numbers of an adoption that cannot wait, which can be adopted alone. Empty if there are none.</summary>
    internal double[] Urgent(double[] others) => posterior.Urgent(others);

    private void Pad(ReadOnlySpan<double> z, Span<double> padded)
    {
        if (z.Length != model.Dimension || !Finite.All(z))
        {
            throw new ArgumentException($"The model takes {model.Dimension} finite features.", nameof(z));
        }

        z.CopyTo(padded);
    }

    private Coefficient CoefficientOf(string name, int feature)
    {
        var belief = posterior.Coefficient(feature);
        return new Coefficient
        {
            Name = name,
            Mean = belief.Mean,
            Sd = Math.Sqrt(belief.Variance),
        };
    }
}
