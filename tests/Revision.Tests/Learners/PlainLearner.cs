using MathNet.Numerics;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RevisionGrid.Revision.Tests;

/// <summary>
/// A site's learner as docs/method.md states it, with no thought for speed. The tests' oracle and the benchmark's baseline.
/// </summary>
internal sealed class PlainLearner
{
    private static readonly double[] StartingWeights = [0.10, 0.60, 0.10, 0.15, 0.05];

    private readonly ModelSpec spec;
    private readonly Vector priorMean;
    private readonly Matrix priorCovariance;
    private readonly List<(double[] Z, double Y)> batch = [];
    private Matrix h;
    private Vector b;
    private int learned;

    public PlainLearner(RevisionModel model)
    {
        (spec, priorMean, priorCovariance) = (model.Spec, model.Prior.MeanVector(), model.Prior.Covariance.ToMatrix());
        (h, b) = (priorCovariance * 0, priorMean * 0);
        PlainFilter Filter(double alpha, double delta2, double spread = 1) =>
            new(priorMean, priorCovariance, alpha, delta2, refined: IsAuto, spread);
        (Filters, Weights) = spec.Method switch
        {
            RevisionMethod.Blr => ([Filter(0, 0)], [0, 1]),
            RevisionMethod.Marblr => ([Filter(spec.Alpha, spec.Delta2)], [0, 1]),
            _ => ((PlainFilter[])[Filter(0, 0), Filter(0.01, 0.003), Filter(0.01, 0.1), Filter(0.001, 4, 9)], StartingWeights),
        };
    }

    /// <summary>Under auto: network, steady, drift and break.</summary>
    public PlainFilter[] Filters { get; }

    /// <summary>The locked model's, then each filter's.</summary>
    public double[] Weights { get; private set; }

    private bool IsAuto => spec.Method == RevisionMethod.Auto;

    private Matrix Scatter => priorCovariance / 4;

    public RevisedRisk Predict(double[] features)
    {
        var z = Vector.Build.Dense(features);
        var risk = Clamped(Opinions(z).Zip(Weights, (opinion, weight) => opinion * weight).Sum());
        var (mean, variance) = Along(z, filter => filter.Branches().Select(branch => branch.Branch));
        double At(double sign) => Clamped(SpecialFunctions.Logistic(mean + (sign * 1.959964 * Math.Sqrt(variance))));
        return new(risk, Math.Min(risk, At(-1)), Math.Max(risk, At(1)));
    }

    public (double Mean, double Variance) Coefficient(int feature) =>
        Along(Vector.Build.Dense(priorMean.Count, i => i == feature ? 1 : 0), filter => filter.States);

    public void Learn(double[] features, bool outcome)
    {
        var (z, y) = (Vector.Build.DenseOfArray(features), outcome ? 1.0 : 0);
        if (IsAuto)
        {
            var scored = Opinions(z).Zip(Weights, (opinion, weight) => weight * (outcome ? opinion : 1 - opinion)).ToArray();
            var returned = 1.0 / (++learned + 1);
            Weights = [.. scored.Zip(StartingWeights, (weight, start) => ((1 - returned) * weight / scored.Sum()) + (returned * start))];
        }

        batch.Add((z.ToArray(), y));
        if (batch.Count == spec.BatchSize)
        {
            Array.ForEach(Filters, filter =>
                filter.Learn(Matrix.Build.DenseOfRowArrays(batch.Select(c => c.Z)), Vector.Build.DenseOfEnumerable(batch.Select(c => c.Y)))
            );
            batch.Clear();
        }

        if (IsAuto)
        {
            var logit = z * Filters[0].States[0].Mean;
            var p = SpecialFunctions.Logistic(logit);
            h = ((1 - (1.0 / 5000)) * h) + (p * (1 - p) * z.OuterProduct(z));
            b = ((1 - (1.0 / 5000)) * b) + (((p * (1 - p) * logit) + y - p) * z);
        }
    }

    public (Matrix H, Vector B) Share()
    {
        var damping = (Matrix.Build.DenseIdentity(b.Count) + (h * Scatter)).Inverse();
        return (damping * h, damping * b);
    }

    public void Adopt((Matrix H, Vector B) others)
    {
        var common = (priorCovariance.Inverse() + others.H).Inverse();
        var mean = common * ((priorCovariance.Inverse() * priorMean) + others.B);
        var precision = (common + Scatter).Inverse();
        var covariance = (precision + h).Inverse();
        Filters[0].States = [new(1, covariance * ((precision * mean) + b), covariance)];
    }

    private static double Clamped(double risk) => Math.Clamp(risk, 1e-9, 1 - 1e-9);

    private double[] Opinions(Vector z) => [Clamped(SpecialFunctions.Logistic(z * priorMean)), .. Filters.Select(filter => filter.Risk(z))];

    /// <summary>The mean and variance of z·θ over the locked model and those parts of every filter.</summary>
    private (double Mean, double Variance) Along(Vector z, Func<PlainFilter, IEnumerable<Gaussian>> parts)
    {
        List<(double Weight, double Mean, double Variance)> mixture =
        [
            (Weights[0], z * priorMean, 0),
            .. Filters.SelectMany(
                (filter, i) => parts(filter).Select(part => (Weights[i + 1] * part.Weight, z * part.Mean, z * part.Covariance * z))
            ),
        ];
        var mean = mixture.Sum(part => part.Weight * part.Mean);
        return (mean, mixture.Sum(part => part.Weight * (part.Variance + Math.Pow(part.Mean - mean, 2))));
    }
}
