using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision.Tests;

public sealed class NumericsTests
{
    [Theory, InlineData(0), InlineData(1e-4), InlineData(0.25), InlineData(0.2501), InlineData(4), InlineData(900)]
    public void ThePosteriorMeanRiskIsAccurateAtAnyVariance(double variance)
    {
        foreach (var mean in (double[])[-800, -30, -9, -3, -1.5, -0.4, 0, 0.7, 2, 14, 800])
        {
            var trapezoid =
                Enumerable.Range(-900, 1801).Sum(i => Normal.PDF(0, 1, i / 100.0) * LogOdds.Sigmoid(mean + (Math.Sqrt(variance) * i / 100)))
                / 100;

            Assert.Equal(trapezoid, LogisticNormal.Mean(mean, variance), 1e-8);
        }
    }

    [Fact]
    public void TheRefinedStepFindsTheModeEvenWherePlainNewtonCycles()
    {
        foreach (var m in (double[])[-700, -40, -13.8, -5, 0, 3, 13.8, 40])
        {
            foreach (var s in (double[])[0, 1e-9, 0.01, 1, 30, 200, 5000, 1e8])
            {
                foreach (var outcome in (bool[])[false, true])
                {
                    var step = CaseStep.Converged(m, s, outcome);

                    Assert.Equal((outcome ? 1 : 0) - LogOdds.Sigmoid(m + (s * step.Gain)), step.Gain, 1e-10);
                    Assert.InRange(step.LogEvidence, -1000, 0);
                }
            }
        }
    }

    [Theory, InlineData(2), InlineData(5), InlineData(38), InlineData(128)]
    public void InvertsAsMathNetDoesAndStaysSymmetric(int size)
    {
        var root = Matrix<double>.Build.Random(size, size + 2, seed: size);
        var matrix = root * root.Transpose();
        var inverse = new Symmetric(Symmetric.CellsOf(matrix), size);

        inverse.Invert();

        Assert.True(inverse.ToMatrix().IsSymmetric());
        ReferenceVectors.AssertClose(matrix.Inverse().Enumerate(), inverse.ToMatrix().Enumerate(), 1e-9);
    }

    [Fact]
    public void DecayFlushesWhatWouldBecomeSubnormal()
    {
        var values = Padded.Copy([3e-308, -3e-308, 1e-300, -2]);

        Padded.Decay(values, 0.5);

        Assert.Equal([0, 0, 5e-301, -1], values[..4]);
    }
}
