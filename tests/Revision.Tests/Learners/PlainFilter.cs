using MathNet.Numerics;
using MathNet.Numerics.Integration;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RevisionGrid.Revision.Tests;

internal sealed record Gaussian(double Weight, Vector Mean, Matrix Covariance);

/// <summary>BLR and MarBLR as docs/method.md states them, in whole matrices: the readable statement of what the fast path does.</summary>
internal sealed class PlainFilter(
    Vector priorMean,
    Matrix priorCovariance,
    double alpha,
    double delta2,
    bool refined,
    double startingSpread = 1
)
{
    private static readonly GaussLegendreRule StandardRange = new(-8, 8, 96);

    public List<Gaussian> States { get; set; } = [new(1, priorMean, priorCovariance * startingSpread)];

    public int Narrowings { get; private set; }

    /// <summary>Moves every state's mean.</summary>
    public void Shift(Vector by) => States = States.ConvertAll(state => state with { Mean = state.Mean + by });

    public List<(int Jump, Gaussian Branch)> Branches() =>
        [
            .. from jump in Enumerable.Range(0, 2)
            from state in States
            let weight = state.Weight * (jump == 1 ? alpha : 1 - alpha)
            where weight > 0
            select (
                jump,
                new Gaussian(weight, state.Mean, state.Covariance + (jump * delta2 * (refined ? priorCovariance : state.Covariance)))
            ),
        ];

    public double Risk(Vector z) =>
        refined
            ? Math.Clamp(States.Sum(state => state.Weight * SpecialFunctions.Logistic(z * state.Mean)), 1e-9, 1 - 1e-9)
            : Branches().Sum(b => b.Branch.Weight * MeanRisk(z * b.Branch.Mean, Math.Sqrt(z * b.Branch.Covariance * z)));

    public void Learn(Matrix z, Vector y)
    {
        var updated = Branches().Select(b => (b.Jump, Posterior: Update(b.Branch, z, y))).ToList();
        var greatest = updated.Max(b => b.Posterior.LogWeight);
        var total = updated.Sum(b => Math.Exp(b.Posterior.LogWeight - greatest));
        States =
        [
            .. updated
                .GroupBy(
                    b => b.Jump,
                    b => new Gaussian(Math.Exp(b.Posterior.LogWeight - greatest) / total, b.Posterior.Mean, b.Posterior.Covariance)
                )
                .Where(branches => branches.Any(branch => branch.Weight > 0))
                .Select(branches => Collapse([.. branches])),
        ];
        if (
            Enumerable
                .Range(0, priorMean.Count)
                .Any(i => States.Sum(state => state.Weight * state.Covariance[i, i]) > 20 * priorCovariance[i, i])
        )
        {
            States = States.ConvertAll(state =>
                state with
                {
                    Covariance = Mirrored((state.Covariance.Inverse() + (priorCovariance.Inverse() / 10)).Inverse()),
                }
            );
            Narrowings++;
        }
    }

    private static double MeanRisk(double mean, double sd) =>
        Enumerable
            .Range(0, StandardRange.Order)
            .Sum(i =>
            {
                var x = StandardRange.GetAbscissa(i);
                return StandardRange.GetWeight(i) * Math.Exp(-x * x / 2) / Constants.Sqrt2Pi * SpecialFunctions.Logistic(mean + (sd * x));
            });

    private static Matrix Mirrored(Matrix matrix) => (matrix + matrix.Transpose()) / 2;

    private (double LogWeight, Vector Mean, Matrix Covariance) Update(Gaussian branch, Matrix z, Vector y)
    {
        var precision = branch.Covariance.Inverse();
        Vector Risks(Vector theta) => (z * theta).Map(SpecialFunctions.Logistic, MathNet.Numerics.LinearAlgebra.Zeros.Include);
        Matrix Curvature(Vector theta) =>
            precision + (z.Transpose() * Matrix.Build.DiagonalOfDiagonalVector(Risks(theta).PointwiseMultiply(1 - Risks(theta))) * z);
        double Height(Vector theta) =>
            (z * theta).Select((logit, i) => Math.Log(SpecialFunctions.Logistic(y[i] == 1 ? logit : -logit))).Sum()
            - ((theta - branch.Mean) * precision * (theta - branch.Mean) / 2);

        var theta = branch.Mean;
        Vector step;
        do
        {
            step = Curvature(theta).Solve((z.Transpose() * (y - Risks(theta))) - (precision * (theta - branch.Mean)));
            while (Height(theta + step) < Height(theta) - 1e-12)
            {
                step /= 2;
            }

            theta += step;
        } while (refined && step.InfinityNorm() > 1e-7);

        var logEvidence = Height(theta) - ((branch.Covariance.Cholesky().DeterminantLn + Curvature(theta).Cholesky().DeterminantLn) / 2);
        return (Math.Log(branch.Weight) + logEvidence, theta, Mirrored(Curvature(refined ? theta : branch.Mean).Inverse()));
    }

    private Gaussian Collapse(Gaussian[] branches)
    {
        var weight = branches.Sum(branch => branch.Weight);
        var mean = branches.Select(branch => branch.Weight / weight * branch.Mean).Aggregate((a, b) => a + b);
        Matrix About(Gaussian branch) =>
            refined ? branch.Covariance + (branch.Mean - mean).OuterProduct(branch.Mean - mean) : branch.Covariance;
        return new(weight, mean, branches.Select(branch => branch.Weight / weight * About(branch)).Aggregate((a, b) => a + b));
    }
}
