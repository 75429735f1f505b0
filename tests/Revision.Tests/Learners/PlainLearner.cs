using MathNet.Numerics;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RevisionGrid.Revision.Tests;

/// <summary>
/// A site's learner as docs/method.md states it, with no thought for speed. The tests' oracle and the benchmark's baseline.
/// </summary>
internal class PlainLearner
{
    private static readonly double[] StartingWeights = [0.10, 0.60, 0.10, 0.15, 0.05];

    private readonly ModelSpec spec;
    private readonly List<(double[] Z, double Y)> batch = [];

    public PlainLearner(RevisionModel model)
    {
        (spec, PriorMean, PriorCovariance) = (model.Spec, model.Prior.MeanVector(), model.Prior.Covariance.ToMatrix());
        (H, B) = (PriorCovariance * 0, PriorMean * 0);
        PlainFilter Filter(double alpha, double delta2, double spread = 1) =>
            new(PriorMean, PriorCovariance, alpha, delta2, refined: HasExperts, spread);
        (Filters, Weights) = spec.Method switch
        {
            RevisionMethod.Blr => ([Filter(0, 0)], [0, 1]),
            RevisionMethod.Marblr => ([Filter(spec.Alpha, spec.Delta2)], [0, 1]),
            _ => ((PlainFilter[])[Filter(0, 0), Filter(0.01, 0.003), Filter(0.01, 0.1), Filter(0.001, 4, 9)], StartingWeights),
        };
    }

    /// <summary>Under auto: network, steady, drift and break.</summary>
    public PlainFilter[] Filters { get; protected init; }

    /// <summary>The locked model's, then each filter's.</summary>
    public double[] Weights { get; protected set; }

    protected Vector PriorMean { get; }

    protected Matrix PriorCovariance { get; }

    private Matrix H { get; set; }

    private Vector B { get; set; }

    private int Learned { get; set; }

    private bool HasExperts => spec.Method is RevisionMethod.Auto or RevisionMethod.Hierarchical;

    private Matrix Scatter => PriorCovariance / 4;

    public static PlainLearner Of(RevisionModel model) =>
        model.Spec.Method is RevisionMethod.Hierarchical ? new PlainHierarchy(model) : new PlainLearner(model);

    public RevisedRisk Predict(double[] features)
    {
        var z = Vector.Build.Dense(features);
        var risk = Clamped(Opinions(z).Zip(Weights, (opinion, weight) => opinion * weight).Sum());
        var (mean, variance) = Along(z, filter => filter.Branches().Select(branch => branch.Branch));
        double At(double sign) => Clamped(SpecialFunctions.Logistic(mean + (sign * 1.959964 * Math.Sqrt(variance))));
        return new(risk, Math.Min(risk, At(-1)), Math.Max(risk, At(1)));
    }

    public (double Mean, double Variance) Coefficient(int feature) =>
        Along(Vector.Build.Dense(PriorMean.Count, i => i == feature ? 1 : 0), filter => filter.States);

    public virtual void Learn(double[] features, bool outcome)
    {
        var (z, y) = (Vector.Build.DenseOfArray(features), outcome ? 1.0 : 0);
        if (HasExperts)
        {
            Reweigh(z, outcome, StartingWeights);
        }

        batch.Add((z.ToArray(), y));
        if (batch.Count == spec.BatchSize)
        {
            Array.ForEach(Filters, filter =>
                filter.Learn(Matrix.Build.DenseOfRowArrays(batch.Select(c => c.Z)), Vector.Build.DenseOfEnumerable(batch.Select(c => c.Y)))
            );
            batch.Clear();
        }

        if (HasExperts)
        {
            Summarise(z, y, z * Filters[0].States[0].Mean, offset: 0);
        }
    }

    public (Matrix H, Vector B) Share()
    {
        var damping = (Matrix.Build.DenseIdentity(B.Count) + (H * Scatter)).Inverse();
        return (damping * H, damping * B);
    }

    public void Adopt((Matrix H, Vector B) others) => Filters[0].States = [Adopted(others).Site];

    protected static double Clamped(double risk) => Math.Clamp(risk, 1e-9, 1 - 1e-9);

    protected (Gaussian Common, Gaussian Site) Adopted((Matrix H, Vector B) others)
    {
        var common = (PriorCovariance.Inverse() + others.H).Inverse();
        var mean = common * ((PriorCovariance.Inverse() * PriorMean) + others.B);
        var precision = (common + Scatter).Inverse();
        var covariance = (precision + H).Inverse();
        return (new(1, mean, common), new(1, covariance * ((precision * mean) + B), covariance));
    }

    protected void Reweigh(Vector z, bool outcome, double[] returning)
    {
        var scored = Opinions(z).Zip(Weights, (opinion, weight) => weight * (outcome ? opinion : 1 - opinion)).ToArray();
        var returned = 1.0 / (++Learned + 1);
        Weights = [.. scored.Zip(returning, (weight, start) => ((1 - returned) * weight / scored.Sum()) + (returned * start))];
    }

    protected void Summarise(Vector z, double y, double logit, double offset)
    {
        var p = SpecialFunctions.Logistic(logit + offset);
        H = ((1 - (1.0 / 5000)) * H) + (p * (1 - p) * z.OuterProduct(z));
        B = ((1 - (1.0 / 5000)) * B) + (((p * (1 - p) * logit) + y - p) * z);
    }

    protected virtual double Opinion(PlainFilter filter, Vector z) => filter.Risk(z);

    private double[] Opinions(Vector z) =>
        [Clamped(SpecialFunctions.Logistic(z * PriorMean)), .. Filters.Select(filter => Opinion(filter, z))];

    /// <summary>The mean and variance of z·θ over the locked model and those parts of every filter.</summary>
    private (double Mean, double Variance) Along(Vector z, Func<PlainFilter, IEnumerable<Gaussian>> parts)
    {
        List<(double Weight, double Mean, double Variance)> mixture =
        [
            (Weights[0], z * PriorMean, 0),
            .. Filters.SelectMany(
                (filter, i) => parts(filter).Select(part => (Weights[i + 1] * part.Weight, z * part.Mean, z * part.Covariance * z))
            ),
        ];
        var mean = mixture.Sum(part => part.Weight * part.Mean);
        return (mean, mixture.Sum(part => part.Weight * (part.Variance + Math.Pow(part.Mean - mean, 2))));
    }
}
