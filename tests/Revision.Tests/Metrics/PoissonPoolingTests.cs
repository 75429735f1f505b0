using MathNet.Numerics.Distributions;

namespace RevisionGrid.Revision.Tests;

public sealed class PoissonPoolingTests
{
    // From R's lme4 2.0.6: glmer(events ~ 1 + offset(log(expected)) + (1 | site), family = poisson, nAGQ = 25).
    [Theory]
    [InlineData(
        new long[] { 0, 0, 1, 0, 3, 7, 2, 0, 12, 1, 5, 0, 30, 4, 0, 9 },
        new[] { 1.2, 0.4, 2.5, 3.1, 1.5, 3.3, 2.2, 0.8, 6.1, 4.4, 5.2, 2.6, 41.5, 1.1, 1.9, 12.3 },
        -0.35874936,
        0.29547807,
        0.51241643
    )]
    [InlineData(new long[] { 10, 30, 9, 0, 3 }, new[] { 12, 20, 15, 4, 0.5 }, -0.11321254, 0.43897691, 0.69908297)]
    [InlineData(new long[] { 1200, 5300, 2, 0 }, new[] { 1500, 4100, 1.5, 0.7 }, 0.0099484541, 0.16211574, 0.054949018)]
    [InlineData(new long[] { 2, 1, 3, 2, 4, 0 }, new[] { 2, 1.5, 2.5, 2, 3, 1 }, 0, 0.28867513, 0)]
    public void TheFitMatchesLme4(long[] events, double[] expected, double mean, double error, double tau2)
    {
        var fit = new PoissonPooling([.. events.Zip(expected, (count, sum) => new SiteCounts(100_000, count, sum))]).Fit();

        Assert.Equal(mean, fit.Mean, 1e-4);
        Assert.Equal(error, Math.Sqrt(fit.Variance), 1e-4);
        Assert.Equal(tau2, fit.Tau2, 1e-4);
    }

    [Fact]
    public void ARightModelAtManyTinySitesPoolsToOne()
    {
        var random = new Random(1);

        var pooled = PooledOe.Of(Enumerable.Range(0, 800).Select(_ => new SiteCounts(12, Binomial.Sample(random, 0.08, 12), 0.96)));

        Assert.InRange(1, pooled.Lower, pooled.Upper);
        Assert.InRange(pooled.Value, 0.92, 1.08);
    }

    [Fact]
    public void WildCountsGiveAFiniteFit()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 200; trial++)
        {
            SiteCounts Site() =>
                new(2_000_000, (long)Math.Pow(10, (9 * random.NextDouble()) - 3), Math.Pow(10, (11 * random.NextDouble()) - 5));

            var pooled = PooledOe.Of([new(20, 0, 1e-4), new(500, 10, 3), .. Enumerable.Range(0, trial % 6).Select(_ => Site())]);

            Assert.All([pooled.Value, pooled.Lower, pooled.Upper, pooled.NewSiteUpper ?? 1], figure =>
                Assert.True(double.IsFinite(figure))
            );
            Assert.InRange(pooled.Value, pooled.Lower, pooled.Upper);
        }
    }
}
