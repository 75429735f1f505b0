using System.Text.Json;

namespace RevisionGrid.Revision.Tests;

public sealed class DegenerateMetricTests
{
    [Theory]
    [InlineData(
        new double[0],
        "",
        "logLoss brier oeRatio intercept slope auc eci ici curve flagRate sensitivity specificity ppv netBenefit",
        "No case"
    )]
    [InlineData(new[] { 0.3 }, "1", "oeRatio.interval intercept slope auc eci ici curve specificity", "only one case")]
    [InlineData(new[] { 0.1, 0.2, 0.3 }, "000", "oeRatio.interval intercept slope auc eci ici curve sensitivity", "no events")]
    [InlineData(
        new[] { 0.1, 0.2, 0.3 },
        "111",
        "oeRatio.interval intercept slope auc eci ici curve specificity",
        "Every case had the event"
    )]
    [InlineData(new[] { 0.3, 0.3, 0.3, 0.3 }, "0110", "slope auc.interval eci ici curve", "same risk")]
    [InlineData(new[] { 0.1, 0.2, 0.3, 0.4 }, "0011", "slope auc.interval eci ici curve", "perfectly")]
    [InlineData(new[] { 0.1, 0.2, 0.2, 0.4 }, "0011", "slope eci ici curve", "perfectly")]
    [InlineData(new[] { 0.0, 0.0, 1.0, 1.0 }, "1100", "slope auc.interval eci ici curve", "perfectly")]
    public void AnUndefinedFigureIsNullAndSaysWhy(double[] risks, string outcomes, string undefined, string reason)
    {
        var figures = Metrics.Of(risks, [.. outcomes.Select(c => c == '1')], [0.25]);

        Assert.Equal(undefined.Split(' ').Order(), figures.Undefined.Keys.Order());
        Assert.All(figures.Undefined.Values, text => Assert.Contains(reason, text));
        AssertFiniteOrExplained(figures);
    }

    [Fact]
    public void CertainScoresWithTheOppositeOutcomeCostAFiniteLoss() =>
        Assert.Equal(-Math.Log(1e-6), Metrics.Of([0, 1], [true, false]).LogLoss.Value, 1e-9);

    [Fact]
    public void TheCurveFallsBackToALineWhereTiesLeaveNoRoomForKnots()
    {
        var figures = Metrics.Of([0.1, 0.1, 0.1, 0.1, 0.4, 0.4, 0.4, 0.4], [true, false, false, false, true, true, true, false]);

        Assert.Equal(0.25, figures.Curve[0].Value, 1e-7);
        Assert.Equal(0.75, figures.Curve[^1].Value, 1e-7);
        Assert.Equal((0.15 + 0.35) / 2, figures.Ici.Value, 1e-7);
    }

    [Fact]
    public void SmallAwkwardSamplesGiveFiniteFiguresOrReasons()
    {
        var random = new Random(5);
        double[] awkward = [0, 1, 1e-9, 0.5, 0.51, 0.02, 0.97];
        for (var trial = 0; trial < 500; trial++)
        {
            var risks = Enumerable
                .Range(0, random.Next(2, 25))
                .Select(_ => trial % 2 == 0 ? awkward[random.Next(awkward.Length)] : random.NextDouble())
                .ToArray();
            var outcomes = risks.Select(risk => random.NextDouble() < (trial % 3 == 0 ? 0.3 : risk)).ToArray();

            var figures = Metrics.Of(risks, outcomes, [0.5]);

            AssertFiniteOrExplained(figures);
            Assert.Equal(outcomes.Distinct().Count() == 2, figures.Intercept is not null);
            Assert.Equal(!RiskPoints.FromRows(risks, outcomes).Separated(), figures.Slope is not null);
        }
    }

    [Fact]
    public void ASiteWithNoEventsLowersThePooledFigureAndOneWithNoCasesDoesNot()
    {
        SiteCounts[] sound = [new(100, 10, 12), new(200, 30, 20), new(150, 9, 15)];
        PooledEstimate With(SiteCounts site) => new MetricSet().WithPooled([.. sound, site]).PooledOeRatio;

        Assert.Equal(new MetricSet().WithPooled(sound).PooledOeRatio, With(default));
        Assert.True(With(new(50, 0, 4)).Value < With(default).Value);
        Assert.True(With(new(3, 3, 0.5)).Value > With(default).Value);
    }

    [Theory]
    [InlineData(1, "pooledOeRatio")]
    [InlineData(2, "pooledOeRatio.newSite")]
    public void PoolingTooFewSitesSaysSo(int sites, string undefined) =>
        Assert.Equal([undefined], new MetricSet().WithPooled(Enumerable.Repeat(new SiteCounts(100, 10, 12), sites)).Undefined.Keys);

    // The serializer refuses NaN and infinity.
    private static void AssertFiniteOrExplained(MetricSet figures)
    {
        var json = JsonSerializer.SerializeToElement(figures, ContractJson.Options);
        var fields = json.EnumerateObject()
            .Concat(json.GetProperty("thresholds")[0].EnumerateObject())
            .Where(field => field.Name != "pooledOeRatio");
        Assert.All(fields, field => Assert.Equal(field.Value.ValueKind == JsonValueKind.Null, figures.Undefined.ContainsKey(field.Name)));
    }
}
