using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using static RevisionGrid.Revision.Tests.ReferenceVectors;

namespace RevisionGrid.Revision.Tests;

public sealed class RegretBoundsTests
{
    private static readonly JsonElement Expected = Read("bounds.json");

    private static readonly RegretBounds Marblr = new(
        Vector(Expected.GetProperty("priorMean")),
        Matrix<double>.Build.DenseOfRows(Expected.GetProperty("priorCovariance").EnumerateArray().Select(row => row.Numbers())),
        Expected.Number("alpha"),
        Expected.Number("delta2"),
        (int)Expected.Number("n"),
        Expected.Number("T"),
        Expected.Number("R2")
    );

    private static readonly Segment[] Segments =
    [
        .. Expected
            .GetProperty("shiftTimes")
            .Numbers()
            .Zip(Expected.GetProperty("segmentOracles").EnumerateArray(), (start, best) => new Segment((long)start, Vector(best))),
    ];

    [Fact]
    public void TypeIMatchesTheReference()
    {
        Assert.Equal(Expected.Number("typeIMarblr"), Marblr.TypeI(), Tolerance);
        Assert.Equal(Expected.Number("typeIBlr"), (Marblr with { Alpha = 0, Delta2 = 0 }).TypeI(), Tolerance);
    }

    [Fact]
    public void TypeIIMatchesTheReference()
    {
        Assert.Equal(Expected.Number("typeIIBlr"), Marblr.TypeIIBlr(Segments, Vector(Expected.GetProperty("overallOracle"))), Tolerance);
        var subsets = Expected.GetProperty("cases").EnumerateArray().ToList();
        foreach (var subset in subsets)
        {
            int[] kept =
            [
                .. subset.GetProperty("keptTimes").Numbers().Select(time => Array.FindIndex(Segments, segment => segment.Start == time)),
            ];
            Assert.Equal(subset.Number("typeIIMarblr"), Marblr.TypeIIMarblr(Segments, kept), Tolerance);
        }

        Assert.Equal(subsets.Min(subset => subset.Number("typeIIMarblr")), Marblr.TypeIIMarblr(Segments), Tolerance);
    }

    [Fact]
    public void TheBestSubsetIsTheSmallestOfThemAll()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 20; trial++)
        {
            var spread = random.NextDouble() * 0.6;
            var segments = Enumerable
                .Range(0, 7)
                .Select(j => new Segment(1 + (70 * j), Vector<double>.Build.Dense(2, _ => spread * random.NextDouble())))
                .ToList();
            var smallest = Enumerable
                .Range(0, 64)
                .Min(mask => Marblr.TypeIIMarblr(segments, [0, .. Enumerable.Range(1, 6).Where(j => (mask >> (j - 1)) % 2 == 1)]));

            Assert.Equal(smallest, Marblr.TypeIIMarblr(segments), 1e-9);
        }
    }

    [Fact]
    public void ABudgetNarrowsThePriorNoMoreThanItMust()
    {
        Assert.Equal(5, (Marblr with { PriorCovariance = Marblr.PriorCovariance * Marblr.LargestScaleWithin(5) }).TypeI(), 1e-9);
        Assert.Equal(1, Marblr.LargestScaleWithin(100));
    }

    private static Vector<double> Vector(JsonElement array) => Vector<double>.Build.Dense(array.Numbers());
}
