using MathNet.Numerics;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RevisionGrid.Revision.Tests;

/// <summary>
/// <c>hierarchical</c> as docs/method.md states it. Each filter is held with its addition already in its mean, and is moved when a round
/// changes that addition, so nothing here has an offset.
/// </summary>
internal sealed class PlainHierarchy : PlainLearner
{
    private static readonly double[] Starting = [0.10, 0.15, 0.45, 0.10, 0.15, 0.05];
    private static readonly Matrix T = Matrix.Build.DenseOfDiagonalArray([0.25, 0.04]);
    private static readonly Matrix Identity = Matrix.Build.DenseIdentity(2);
    private static readonly Vector Zero = Vector.Build.Dense(2);

    private readonly bool hasOwnPrior;
    private readonly Dictionary<int, (Matrix G, Vector C, double R)> weeks = [];
    private double[] returning = Starting;
    private Vector tide = Zero;

    public PlainHierarchy(RevisionModel model)
        : base(model)
    {
        PlainFilter Filter(double alpha, double delta2, double spread = 1) =>
            new(PriorMean, PriorCovariance, alpha, delta2, refined: true, spread);
        Filters = [Filter(0, 0), Filter(0, 0), Filter(0.01, 0.003), Filter(0.01, 0.1, 0.25), Filter(0.001, 4, 9)];
        (Weights, hasOwnPrior) = (Starting, model.Spec.Prior is not null);
    }

    /// <summary>All the sites share, and then all adopt. Returns the tide.</summary>
    public static Vector Round(PlainHierarchy[] sites)
    {
        var votes = Enumerable.Range(1, 5).Select(i => (2 * Starting[i]) + sites.Sum(s => s.Weights[i] / s.Weights[1..].Sum())).ToArray();
        var tide = Tide(sites.SelectMany(site => site.SharedWeeks()).ToLookup(week => week.Number, week => (week.G, week.C)));
        var shares = sites.Select(site => site.Share()).ToArray();
        var (h, b) = shares.Aggregate((sum, share) => (sum.H + share.H, sum.B + share.B));
        foreach (var (site, own) in sites.Zip(shares))
        {
            site.Adopt((h - own.H, b - own.B), tide, [0.1, .. votes.Select(vote => 0.9 * vote / votes.Sum())]);
        }

        return tide;
    }

    public override void Learn(double[] features, bool outcome) => Learn(features, outcome, DateTime.UnixEpoch);

    public void Learn(double[] features, bool outcome, DateTime time)
    {
        var (z, x, y) = (Vector.Build.DenseOfArray(features), Vector.Build.DenseOfArray(features[..2]), outcome ? 1.0 : 0);
        Reweigh(z, outcome, returning);

        var number = (int)Math.Floor((time - DateTime.UnixEpoch).TotalDays / 7);
        var p = SpecialFunctions.Logistic(z * Filters[1].States[0].Mean);
        var (g, c, r) = weeks.GetValueOrDefault(number, (Identity * 0, Zero, 0));
        weeks[number] = (g + (p * (1 - p) * x.OuterProduct(x)), c + (((p * (1 - p) * (x * tide)) + y - p) * x), r + y - p);

        Array.ForEach(Filters[1..], filter => filter.Learn(z.ToRowMatrix(), Vector.Build.Dense(1, y)));
        Summarise(z, y, (z * Filters[1].States[0].Mean) - (x * tide), x * tide);
    }

    protected override double Opinion(PlainFilter filter, Vector z)
    {
        double Averaged(Gaussian state) =>
            state.Weight * SpecialFunctions.Logistic(z * state.Mean / Math.Sqrt(1 + (Math.PI * (z * state.Covariance * z) / 8)));
        return hasOwnPrior ? Clamped(filter.States.Sum(Averaged)) : filter.Risk(z);
    }

    private static Vector Tide(ILookup<int, (Matrix G, Vector C)> weeks)
    {
        List<Gaussian> states = [new(1, Zero, 0.02 * T)];
        foreach (var number in Enumerable.Range(weeks.Max(week => week.Key) - 25, 26))
        {
            var (g, c) = weeks[number].Aggregate((G: Identity * 0, C: Zero), (sum, site) => (sum.G + site.G, sum.C + site.C));
            Gaussian Updated(double weight, Vector mean, Matrix covariance)
            {
                var (after, u) = ((covariance.Inverse() + g).Inverse(), c - (g * mean));
                var height = (c * mean) - (mean * g * mean / 2) + (u * after * u / 2);
                return new(weight * Math.Exp(height) / Math.Sqrt((Identity + (covariance * g)).Determinant()), mean + (after * u), after);
            }

            List<Gaussian>[] rows =
            [
                states.ConvertAll(state => Updated(0.95 * state.Weight, state.Mean, state.Covariance + (0.001 * T))),
                states.ConvertAll(state => Updated(0.02 * state.Weight, state.Mean, state.Covariance + (1.001 * T))),
                states.ConvertAll(state => Updated(0.03 * state.Weight, Zero, 0.001 * T)),
            ];
            var total = rows.Sum(row => row.Sum(branch => branch.Weight));
            states = [.. rows.Select(row => Collapse(row.ConvertAll(one => one with { Weight = Math.Max(1e-200, one.Weight / total) })))];
        }

        return Collapse(states).Mean;
    }

    private static Gaussian Collapse(List<Gaussian> parts)
    {
        var weight = parts.Sum(part => part.Weight);
        var mean = parts.Select(part => part.Weight / weight * part.Mean).Aggregate((a, b) => a + b);
        var spreads = parts.Select(part => part.Weight / weight * (part.Covariance + (part.Mean - mean).OuterProduct(part.Mean - mean)));
        return new(weight, mean, spreads.Aggregate((a, b) => a + b));
    }

    private IEnumerable<(int Number, Matrix G, Vector C)> SharedWeeks()
    {
        foreach (var (number, (g, c, r)) in weeks)
        {
            var damping = Math.Min(1, 6.25 * (0.5 + g[0, 0] + (g[0, 0] * g[0, 0] / 4)) / (r * r)) * (Identity + (g * T / 2)).Inverse();
            yield return (number, damping * g, damping * c);
        }
    }

    private void Adopt((Matrix H, Vector B) others, Vector newTide, double[] newReturning)
    {
        var (common, site) = Adopted(others);
        var padded = Vector.Build.Dense(PriorMean.Count, i => i < 2 ? newTide[i] : 0);
        var move = common.Mean + padded - Filters[0].States[0].Mean;
        (Filters[0].States, Filters[1].States) = ([common], [site]);
        Array.ForEach(Filters[..2], filter => filter.Shift(padded));
        Array.ForEach(Filters[3..], filter => filter.Shift(move));

        var moved = Enumerable.Range(1, 5).Select(i => Weights[i] * newReturning[i] / returning[i]).ToArray();
        Weights = [Weights[0], .. moved.Select(weight => weight * Weights[1..].Sum() / moved.Sum())];
        (tide, returning) = (newTide, newReturning);
    }
}
