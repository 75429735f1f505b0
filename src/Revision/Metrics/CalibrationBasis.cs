using System.Numerics;
using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>
/// The terms of a calibration regression on the logit L: an intercept with L as offset, a line, or a natural cubic spline.
/// </summary>
internal readonly struct CalibrationBasis
{
    private readonly double secondKnot;
    private readonly double thirdKnot;

    private CalibrationBasis(int terms, double origin, double span, double knot1 = 0, double knot2 = 0) =>
        (Terms, Origin, Span, secondKnot, thirdKnot) = (terms, origin, span, knot1, knot2);

    public static CalibrationBasis Intercept => new(1, 0, 1);

    public int Terms { get; }

    /// <summary>The terms are functions of (L - origin) / span, which keeps the fit well conditioned however narrow the risks.</summary>
    public double Origin { get; }

    public double Span { get; }

    public static CalibrationBasis Line(RiskPoints points) =>
        new(2, points.Quantile(0.5), points.Logits[points.Count - 1] - points.Logits[0]);

    /// <summary>Null where ties leave fewer than four distinct knots.</summary>
    public static CalibrationBasis? Spline(RiskPoints points)
    {
        double first = points.Quantile(0.05),
            second = points.Quantile(0.35),
            third = points.Quantile(0.65),
            last = points.Quantile(0.95);
        return points.Count >= 4 && first < second && second < third && third < last
            ? new(4, first, last - first, (second - first) / (last - first), (third - first) / (last - first))
            : null;
    }

    /// <summary>The terms after the constant. Those the basis lacks are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<double> Linear, Vector<double> Bend1, Vector<double> Bend2) At(Vector<double> logit)
    {
        var x = Terms > 1 ? (logit - new Vector<double>(Origin)) * (1 / Span) : default;
        if (Terms < 4)
        {
            return (x, default, default);
        }

        var tail = CubePast(x, 1);
        var last = (CubePast(x, thirdKnot) - tail) * (1 / (1 - thirdKnot));
        return (x, CubePast(x, 0) - tail - last, ((CubePast(x, secondKnot) - tail) * (1 / (1 - secondKnot))) - last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> CubePast(Vector<double> x, double knot)
    {
        var past = Vector.MaxNative(x - new Vector<double>(knot), Vector<double>.Zero);
        return past * past * past;
    }
}
