using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>The best coefficients in hindsight from a step, counted from 1, until the next segment starts.</summary>
internal readonly record struct Segment(long Start, Vector<double> Best);

/// <summary>
/// The bounds on total log loss of Feng, Gossmann, Sahiner and Pirracchio (JAMIA 2022), for exact Bayesian inference over
/// <paramref name="Steps"/> steps of <paramref name="BatchSize"/> cases. See docs/method.md.
/// </summary>
internal sealed record RegretBounds(
    Vector<double> PriorMean,
    Matrix<double> PriorCovariance,
    double Alpha,
    double Delta2,
    int BatchSize,
    double Steps,
    double SquaredRadius
)
{
    private const double LargestCurvature = 0.25;

    /// <summary>False for BLR, and for a MarBLR that cannot jump and so is BLR.</summary>
    public bool Jumps => Alpha > 0 && Delta2 > 0;

    private int Size => PriorMean.Count;

    private double StepCurvature => LargestCurvature * BatchSize * SquaredRadius;

    private double K => StepCurvature * PriorCovariance.Trace() / Size;

    /// <summary>Against the locked model.</summary>
    public double TypeI() => TypeI(K);

    /// <summary>The largest factor in (0, 1] on the prior covariance that keeps the Type I bound within that total loss.</summary>
    public double LargestScaleWithin(double loss)
    {
        var k = K;
        if (TypeI(k) <= loss)
        {
            return 1;
        }

        double within = 0,
            beyond = 1;
        for (var i = 0; i < 200; i++)
        {
            var middle = (within + beyond) / 2;
            (within, beyond) = TypeI(k * middle) <= loss ? (middle, beyond) : (within, middle);
        }

        return within;
    }

    /// <summary>BLR against the segments' own fits, given the best single fit.</summary>
    public double TypeIIBlr(IReadOnlyList<Segment> segments, Vector<double> overall) =>
        (overall - PriorMean) * PriorCovariance.Cholesky().Solve(overall - PriorMean) / 2
        + (Size / 2.0 * Math.Log(1 + (K * Steps)))
        + Enumerable.Range(0, segments.Count).Sum(j => Mismatch(segments, j, overall));

    /// <summary>MarBLR against the segments' own fits, keeping the shifts at these indices. The first must be 0.</summary>
    public double TypeIIMarblr(IReadOnlyList<Segment> segments, IReadOnlyList<int> kept)
    {
        var terms = new MarblrTerms(this, segments);
        double Stretch(int from, int to)
        {
            var mismatch = Enumerable.Range(from, to - from).Sum(j => Mismatch(segments, j, segments[from].Best));
            return terms.Stretch(from, to, mismatch);
        }

        var ends = kept.Skip(1).Append(segments.Count);
        return terms.Start + kept.Zip(ends, Stretch).Sum();
    }

    /// <summary>
    /// The smallest MarBLR bound over all subsets of the shifts. Each term involves only neighbouring kept shifts, so this is a
    /// shortest path.
    /// </summary>
    public double TypeIIMarblr(IReadOnlyList<Segment> segments)
    {
        var terms = new MarblrTerms(this, segments);
        var shortest = new double[segments.Count + 1];
        Array.Fill(shortest, double.PositiveInfinity);
        shortest[0] = terms.Start;
        for (var from = 0; from < segments.Count; from++)
        {
            var mismatch = 0.0;
            for (var to = from + 1; to <= segments.Count; to++)
            {
                mismatch += Mismatch(segments, to - 1, segments[from].Best);
                shortest[to] = Math.Min(shortest[to], shortest[from] + terms.Stretch(from, to, mismatch));
            }
        }

        return shortest[^1];
    }

    private double TypeI(double k) =>
        Size / 2.0 * (Math.Log(1 + (k * Steps)) + (Alpha * (Steps - 1) * Math.Log(1 + (Delta2 * k * Steps / 2))));

    private double Length(IReadOnlyList<Segment> segments, int from, int to) =>
        (to < segments.Count ? segments[to].Start : Steps + 1) - segments[from].Start;

    private double Mismatch(IReadOnlyList<Segment> segments, int j, Vector<double> used) =>
        StepCurvature / 2 * Length(segments, j, j + 1) * Math.Pow((used - segments[j].Best).L2Norm(), 2);

    private sealed class MarblrTerms(RegretBounds bounds, IReadOnlyList<Segment> segments)
    {
        private readonly Matrix<double> precision = bounds.PriorCovariance.Inverse();
        private readonly double k = bounds.K;

        public double Start => Distance(segments[0].Best, bounds.PriorMean) / 2;

        /// <summary>The terms for staying at one kept shift's coefficients until the next kept shift, and for making that shift.</summary>
        public double Stretch(int from, int to, double mismatch)
        {
            var (delta2, half, length) = (bounds.Delta2, bounds.Size / 2.0, bounds.Length(segments, from, to));
            var startingPrecision = from == 0 ? 1 + (1 / delta2) : 2 / delta2;
            var costOfNoShift = length > 1 ? -(length - 1) * Math.Log(1 - bounds.Alpha) : 0;
            var stay = mismatch + (half * Math.Log(startingPrecision + (k * length))) + costOfNoShift;
            if (to == segments.Count)
            {
                return stay;
            }

            var shift = Distance(segments[to].Best, segments[from].Best) / (2 * delta2);
            return stay + shift - Math.Log(bounds.Alpha) + (half * Math.Log(delta2));
        }

        private double Distance(Vector<double> a, Vector<double> b) => (a - b) * (precision * (a - b));
    }
}
