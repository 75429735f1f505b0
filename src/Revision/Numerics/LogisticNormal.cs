using System.Numerics;
using MathNet.Numerics;

namespace RevisionGrid.Revision;

/// <summary>The mean of σ(x) for normal x, to better than 1e-8 at any variance.</summary>
internal static class LogisticNormal
{
    // Eight Gauss-Hermite nodes are accurate up to here, and several times quicker than eight error functions.
    private const double NarrowVariance = 0.25;

    private static ReadOnlySpan<double> Nodes =>
        [
            -4.1445471861258945,
            -2.8024858612875416,
            -1.636519042435108,
            -0.5390798113513751,
            0.5390798113513751,
            1.636519042435108,
            2.8024858612875416,
            4.1445471861258945,
        ];

    private static ReadOnlySpan<double> NodeWeights =>
        [
            0.00011261453837536762,
            0.009635220120788256,
            0.117239907661759,
            0.3730122576790774,
            0.3730122576790774,
            0.117239907661759,
            0.009635220120788256,
            0.00011261453837536762,
        ];

    // Monahan and Stefanski's approximation of σ by a mixture of eight normal distribution functions, each of which integrates exactly.
    private static ReadOnlySpan<double> MixtureWeights =>
        [
            0.003246343272134,
            0.051517477033972,
            0.195077912673858,
            0.315569823632818,
            0.274149576158423,
            0.131076880695470,
            0.027912418727972,
            0.001449567805354,
        ];

    private static ReadOnlySpan<double> MixtureScales =>
        [
            1.365340806296348,
            1.059523971016916,
            0.830791313765644,
            0.650732166639391,
            0.508135425366489,
            0.396313345166341,
            0.308904252267995,
            0.238212616409306,
        ];

    public static double Mean(double mean, double variance) =>
        variance <= NarrowVariance ? Quadrature(mean, Math.Sqrt(variance)) : Mixture(mean, variance);

    private static double Quadrature(double mean, double sd)
    {
        var sum = Vector<double>.Zero;
        for (var i = 0; i < Nodes.Length; i += Vector<double>.Count)
        {
            var odds = Vector.Exp(new Vector<double>(-mean) - (sd * new Vector<double>(Nodes[i..])));
            sum += new Vector<double>(NodeWeights[i..]) / (Vector<double>.One + odds);
        }

        return Vector.Sum(sum);
    }

    private static double Mixture(double mean, double variance)
    {
        var sum = 0.0;
        for (var i = 0; i < MixtureWeights.Length; i++)
        {
            var scale = MixtureScales[i];
            sum += MixtureWeights[i] * SpecialFunctions.Erfc(-mean * scale / Math.Sqrt(2 * (1 + (variance * scale * scale))));
        }

        return sum / 2;
    }
}
