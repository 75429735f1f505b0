using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra.Double;
using Vector = System.Numerics.Vector;

namespace RevisionGrid.Revision;

/// <summary>A maximum-likelihood logistic regression of the outcome on the logit of the risk.</summary>
internal sealed class CalibrationFit
{
    private const int MaxPasses = 100;

    private readonly double[] coefficients;
    private readonly double[,] covariance;

    private CalibrationFit(CalibrationBasis basis, double[] coefficients, double[,] covariance) =>
        (Basis, this.coefficients, this.covariance) = (basis, coefficients, covariance);

    public CalibrationBasis Basis { get; }

    /// <summary>Newton's method with step halving. Null if the likelihood has no finite maximum.</summary>
    public static CalibrationFit? Of(RiskPoints points, CalibrationBasis basis, double intercept, double linear = 0)
    {
        double[] beta = [intercept, linear, 0, 0];
        var current = Pass(points, basis, beta);
        var passes = 0;
        while (passes < MaxPasses)
        {
            var curvature = current.Curvature.Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric);
            var smallest = curvature.D.Diagonal().Minimum();
            if (!(smallest > 1e-13 * curvature.D.Diagonal().Maximum()))
            {
                return null;
            }

            var step = curvature.Solve(current.Gradient);
            if (step.AbsoluteMaximum() < 1e-8 * Math.Max(1, beta.Max(Math.Abs)))
            {
                // Under separation the gradient ends by underflowing, and the curvature with it.
                return smallest > 1e-10 ? new(basis, beta, current.Curvature.Inverse().ToArray()) : null;
            }

            // Where every fitted risk is near 0 or 1 the curvature is tiny, and a full step would be astronomical.
            for (var scale = Math.Min(1, (10 + beta.Max(Math.Abs)) / step.AbsoluteMaximum()); passes++ < MaxPasses; scale /= 2)
            {
                var tried = beta.Select((b, i) => i < basis.Terms ? b + (scale * step[i]) : 0).ToArray();
                var next = Pass(points, basis, tried);
                if (next.Loss <= current.Loss * (1 + 1e-11))
                {
                    (beta, current) = (tried, next);
                    break;
                }
            }
        }

        return null;
    }

    public double Coefficient(int term) => coefficients[term];

    /// <summary>A coefficient, divided by the unit, with its Wald interval.</summary>
    public Estimate Wald(int term, double unit = 1)
    {
        var (value, margin) = (coefficients[term] / unit, Metrics.Z * Math.Sqrt(covariance[term, term]) / unit);
        return new()
        {
            Value = value,
            Lower = value - margin,
            Upper = value + margin,
        };
    }

    /// <summary>The fitted event rate at a risk, with its pointwise band.</summary>
    public CurvePoint At(double risk)
    {
        var (linear, bend1, bend2) = Basis.At(new(LogOdds.Of(RiskSums.Clamp(risk))));
        ReadOnlySpan<double> x = [1, linear[0], bend1[0], bend2[0]];
        double fitted = 0,
            variance = 0;
        for (var i = 0; i < Basis.Terms; i++)
        {
            fitted += x[i] * coefficients[i];
            for (var j = 0; j < Basis.Terms; j++)
            {
                variance += x[i] * covariance[i, j] * x[j];
            }
        }

        var margin = Metrics.Z * Math.Sqrt(Math.Max(variance, 0));
        return new()
        {
            Risk = risk,
            Value = LogOdds.Sigmoid(fitted),
            Lower = LogOdds.Sigmoid(fitted - margin),
            Upper = LogOdds.Sigmoid(fitted + margin),
        };
    }

    /// <summary>How far the risks lie from the fitted curve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Eci, double Ici) Distance(RiskPoints points)
    {
        Vector<double> squares = default,
            absolutes = default,
            one = Vector<double>.One;
        var beta = coefficients;
        for (var i = 0; i < points.Count; i += Vector<double>.Count)
        {
            Vector<double> logit = new(points.Logits, i),
                cases = new(points.Cases, i);
            var (x1, x2, x3) = Basis.At(logit);
            var fitted = new Vector<double>(beta[0]) + (x1 * beta[1]) + (x2 * beta[2]) + (x3 * beta[3]);
            var gap = (one / (one + Vector.Exp(-logit))) - (one / (one + Vector.Exp(-fitted)));
            squares += cases * gap * gap;
            absolutes += cases * Vector.Abs(gap);
        }

        return (100 * Vector.Sum(squares) / points.TotalCases, Vector.Sum(absolutes) / points.TotalCases);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Loss, DenseVector Gradient, DenseMatrix Curvature) Pass(RiskPoints points, CalibrationBasis basis, double[] beta)
    {
        Vector<double> zero = default,
            one = Vector<double>.One,
            loss = zero,
            g0 = zero,
            g1 = zero,
            g2 = zero,
            g3 = zero;
        Vector<double> h00 = zero,
            h01 = zero,
            h02 = zero,
            h03 = zero,
            h11 = zero,
            h12 = zero,
            h13 = zero,
            h22 = zero,
            h23 = zero,
            h33 = zero;
        var offset = basis.Terms == 1 ? 1.0 : 0.0;
        for (var i = 0; i < points.Count; i += Vector<double>.Count)
        {
            Vector<double> logit = new(points.Logits, i),
                cases = new(points.Cases, i),
                events = new(points.Events, i);
            var (x1, x2, x3) = basis.At(logit);
            var eta = new Vector<double>(beta[0]) + (logit * offset) + (x1 * beta[1]) + (x2 * beta[2]) + (x3 * beta[3]);

            // Working from the less likely outcome keeps full precision in both tails.
            var odds = Vector.Exp(-Vector.Abs(eta));
            var unlikely = odds / (one + odds);
            var high = Vector.GreaterThan(eta, zero);
            var surprises = Vector.ConditionalSelect(high, cases - events, events);
            var excess = surprises - (cases * unlikely);
            var residual = Vector.ConditionalSelect(high, -excess, excess);
            loss += (cases * Vector.Log(one + odds)) + (surprises * Vector.Abs(eta));
            var w = cases * unlikely * (one - unlikely);
            Vector<double> w1 = w * x1,
                w2 = w * x2;
            (g0, g1, g2, g3) = (g0 + residual, g1 + (residual * x1), g2 + (residual * x2), g3 + (residual * x3));
            (h00, h01, h02, h03) = (h00 + w, h01 + w1, h02 + w2, h03 + (w * x3));
            (h11, h12, h13) = (h11 + (w1 * x1), h12 + (w1 * x2), h13 + (w1 * x3));
            (h22, h23, h33) = (h22 + (w2 * x2), h23 + (w2 * x3), h33 + (w * x3 * x3));
        }

        Vector<double>[] gradient = [g0, g1, g2, g3];
        Vector<double>[] curvature = [h00, h01, h02, h03, h01, h11, h12, h13, h02, h12, h22, h23, h03, h13, h23, h33];
        return (
            Vector.Sum(loss),
            DenseVector.Create(basis.Terms, i => Vector.Sum(gradient[i])),
            DenseMatrix.Create(basis.Terms, basis.Terms, (i, j) => Vector.Sum(curvature[(4 * i) + j]))
        );
    }
}
