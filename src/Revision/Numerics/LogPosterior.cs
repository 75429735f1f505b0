using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>A logistic regression's log posterior under a Gaussian prior, at one point: value, gradient and curvature.</summary>
internal sealed record LogPosterior(
    Vector<double> At,
    double LogLikelihood,
    double Value,
    Vector<double> Gradient,
    Matrix<double> Curvature
)
{
    public static LogPosterior Of(LabelledRows rows, Vector<double> priorMean, Matrix<double> priorPrecision, Vector<double> at)
    {
        var size = rows.Dimension;
        var curvature = new Symmetric(new double[Symmetric.Length(size)], size);
        var theta = Padded.Copy(at.ToArray());
        var gradient = new double[theta.Length];
        var z = new double[theta.Length];
        var logLikelihood = 0.0;
        for (var row = 0; row < rows.Count; row++)
        {
            var sign = rows.Read(row, z.AsSpan(0, size)) ? 1 : -1;
            var margin = sign * Padded.Dot(z, theta);
            var odds = Math.Exp(-Math.Abs(margin));
            var likelier = 1 / (1 + odds);
            logLikelihood += Math.Min(margin, 0) + Math.Log(likelier);
            Padded.Add(gradient, sign * (margin < 0 ? likelier : odds * likelier), z);
            curvature.AddOuter(odds * likelier * likelier, z);
        }

        var pull = priorPrecision * (at - priorMean);
        return new(
            at,
            logLikelihood,
            logLikelihood - (pull * (at - priorMean) / 2),
            Vector<double>.Build.Dense(gradient[..size]) - pull,
            curvature.ToMatrix() + priorPrecision
        );
    }

    /// <summary>The mode, by damped Newton steps. The prior keeps it finite even when the outcomes separate perfectly.</summary>
    /// <param name="tolerance">Stops when a further step would raise the log posterior by less than this.</param>
    public static LogPosterior Mode(LabelledRows rows, Vector<double> priorMean, Matrix<double> priorPrecision, double tolerance = 1e-18)
    {
        var point = Of(rows, priorMean, priorPrecision, priorMean);
        for (var iteration = 0; iteration < 200; iteration++)
        {
            var step = point.Curvature.Cholesky().Solve(point.Gradient);
            if (step * point.Gradient / 2 < tolerance)
            {
                break;
            }

            // The slack lets the last steps through, whose gain is smaller than the rounding in a sum over many rows.
            var least = point.Value - (1e-12 * (1 + Math.Abs(point.Value)));
            var next = Of(rows, priorMean, priorPrecision, point.At + step);
            while (next.Value < least)
            {
                step /= 2;
                next = Of(rows, priorMean, priorPrecision, point.At + step);
            }

            point = next;
        }

        return point;
    }

    public Matrix<double> Covariance() => Curvature.Cholesky().Solve(Matrix<double>.Build.DenseIdentity(At.Count));
}
