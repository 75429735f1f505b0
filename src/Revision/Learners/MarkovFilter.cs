namespace RevisionGrid.Revision;

/// <summary>
/// MarBLR (Feng, Gossmann, Sahiner and Pirracchio, JAMIA 2022): one weighted Gaussian for "the last step was no shift" (state 0) and
/// one for "it was" (state 1). With no chance of a shift it is BLR. docs/method.md says how the refined form differs.
/// Features come <see cref="Padded"/>.
/// </summary>
internal sealed class MarkovFilter
{
    private const double WidestVariance = 20;
    private const double NarrowingVariance = 10;

    private readonly double[] weights;
    private readonly double[] means;
    private readonly double[] covariances;
    private readonly int stride;

    /// <param name="startingSpread">A factor on the prior covariance, for the start alone.</param>
    public MarkovFilter(Prior prior, double alpha, double delta2, bool refined, double startingSpread = 1)
    {
        (Prior, Alpha, stride) = (prior, alpha, prior.Mean.Length);
        Refined = refined;
        JumpFactor = refined ? 1 : 1 + delta2;
        JumpAddition = refined ? delta2 : 0;
        weights = alpha > 0 ? [1, 0] : [1];
        means = new double[States * stride];
        covariances = new double[States * Symmetric.Length(prior.Size)];
        prior.Mean.CopyTo(Mean(0));
        Padded.Add(Covariance(0).Cells, startingSpread, prior.Covariance.Cells);
    }

    public Prior Prior { get; }

    public double Alpha { get; }

    public bool Refined { get; }

    /// <summary>A jump takes a covariance Σ to JumpFactor × Σ + JumpAddition × Σ_init.</summary>
    public double JumpFactor { get; }

    public double JumpAddition { get; }

    public int States => weights.Length;

    /// <summary>A state of weight 0 has been dropped, and its numbers mean nothing.</summary>
    public Span<double> Weights => weights;

    public double ShiftChance => States > 1 ? weights[1] : 0;

    public Span<double> Mean(int state) => means.AsSpan(state * stride, stride);

    public Symmetric Covariance(int state) => new(covariances.AsSpan(state * Prior.Size * stride), Prior.Size);

    /// <summary>The paper's prediction, the posterior mean risk. Adds every branch to <paramref name="logit"/>.</summary>
    public double PosteriorRisk(ReadOnlySpan<double> z, ref Mixture logit)
    {
        Span<double> u = stackalloc double[stride];
        var risk = 0.0;
        for (var state = 0; state < States; state++)
        {
            var (m, s) = Project(state, z, u);
            for (var jump = 0; jump < States; jump++)
            {
                var weight = weights[state] * (jump == 0 ? 1 - Alpha : Alpha);
                var variance = jump == 0 ? s : JumpFactor * s;
                risk += weight > 0 ? weight * LogisticNormal.Mean(m, variance) : 0;
                logit.Add(weight, m, variance);
            }
        }

        return risk;
    }

    /// <summary>A refined expert's prediction: the risk at each state's mean.</summary>
    public double Opinion(ReadOnlySpan<double> z)
    {
        var risk = 0.0;
        for (var state = 0; state < States; state++)
        {
            risk += weights[state] * LogOdds.Sigmoid(Padded.Dot(z, Mean(state)));
        }

        return LogOdds.ClampRisk(risk);
    }

    /// <summary>Adds a refined expert's branches to a mixture on the logit scale, the next jump included.</summary>
    /// <param name="priorVariance">zᵀ Σ_init z, which all experts share.</param>
    public void AddBranches(ReadOnlySpan<double> z, double weight, double priorVariance, Span<double> scratch, ref Mixture logit)
    {
        for (var state = 0; state < States; state++)
        {
            var (m, s) = Project(state, z, scratch);
            logit.Add(weight * weights[state], m, s + (Alpha * JumpAddition * priorVariance));
        }
    }

    public void AddCoefficient(int feature, double weight, ref Mixture coefficient, double offset = 0)
    {
        for (var state = 0; state < States; state++)
        {
            coefficient.Add(weight * weights[state], Mean(state)[feature] + offset, Covariance(state)[feature, feature]);
        }
    }

    /// <summary>The mean and variance of z·θ in one state. Leaves Σ z in <paramref name="u"/>.</summary>
    public (double Mean, double Variance) Project(int state, ReadOnlySpan<double> z, Span<double> u)
    {
        Covariance(state).Multiply(z, u);
        return (Padded.Dot(z, Mean(state)), Math.Max(0, Padded.Dot(z, u)));
    }

    /// <summary>Stops a direction that no case informs, such as a level never seen, from widening until it overflows.</summary>
    public void LimitVariance()
    {
        if (States == 1 || !TooWide())
        {
            return;
        }

        for (var state = 0; state < States; state++)
        {
            if (weights[state] > 0)
            {
                var covariance = Covariance(state);
                covariance.Invert();
                Padded.Add(covariance.Cells, 1 / NarrowingVariance, Prior.Precision.Cells);
                covariance.Invert();
            }
        }
    }

    public void Visit(ref StateCursor cursor)
    {
        cursor.Visit(weights);
        for (var state = 0; state < States; state++)
        {
            cursor.Visit(Mean(state)[..Prior.Size]);
            cursor.Visit(Covariance(state));
        }
    }

    private bool TooWide()
    {
        var initial = Prior.Covariance.Cells;
        for (var i = 0; i < initial.Length; i += stride + 1)
        {
            if ((weights[0] * covariances[i]) + (weights[1] * covariances[initial.Length + i]) > WidestVariance * initial[i])
            {
                return true;
            }
        }

        return false;
    }
}
