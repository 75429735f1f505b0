using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class ComparisonTests
{
    [Fact]
    public void RanksEachMethodByItsOwnReplayAndFindsARealGain()
    {
        var cases = Draw(seed: 1, 3000, sites: 3);

        var comparison = Comparison.Run(cases.Replayed(""" "method": "marblr", "alpha": 0.05 """));

        foreach (
            var (method, keys) in new[]
            {
                ("blr", """ "method": "blr" """),
                ("marblr", """ "method": "marblr", "alpha": 0.05 """),
                ("auto", ""),
                ("hierarchical", Hierarchical),
            }
        )
        {
            var losses = cases
                .Zip(cases.Replayed(keys).Revised)
                .Where(c => c.First.Outcome.HasValue)
                .Select(c => -Math.Log(c.First.Outcome.Value ? c.Second : 1 - c.Second));
            var ranked = comparison.Ranking.Single(r => r.Method == method);
            Assert.Equal(losses.Average(), ranked.LogLoss, 1e-12);
            Assert.True(ranked.VersusLocked.Upper < 0);
        }

        Assert.Equal(comparison.Ranking.OrderBy(r => r.LogLoss), comparison.Ranking);
        Assert.Equal(
            ("locked", $"worse than {comparison.Ranking[0].Method}"),
            (comparison.Ranking[^1].Method, comparison.Ranking[^1].Verdict)
        );
        Assert.DoesNotContain("locking", comparison.Conclusion);
    }

    [Fact]
    public void WhereTheModelIsRightRevisingIsAlmostNeverCalledBetter()
    {
        var comparisons = Enumerable.Range(100, 60).Select(seed => Comparison.Run(Draw(seed, 600, shift: 0).Replayed(""))).ToList();

        Assert.Contains(comparisons, comparison => comparison.Ranking[0].Method != "locked");
        Assert.InRange(
            comparisons.Count(comparison =>
                !comparison.Conclusion.Contains("do not show that revising beats locking", StringComparison.Ordinal)
            ),
            0,
            2
        );
    }

    [Fact]
    public void AGainFromOnePassingSurgeReadsAsNoise()
    {
        // Case by case this gain is many standard errors, but it all comes from one stretch.
        var cases = Draw(seed: 2, 4000, shift: 0)
            .Zip(Draw(seed: 3, 4000, shift: 4), (calm, surge) => (calm, surge))
            .Select((c, i) => i < 3800 ? c.calm : c.surge);

        var auto = Comparison.Run(cases.Replayed("")).Ranking.Single(r => r.Method == "auto").VersusLocked;

        Assert.True(auto.Value < -0.02 && auto.Upper > 0);
    }

    [Fact]
    public void GivesNoIntervalsWithTooFewEvents()
    {
        var comparison = Comparison.Run(Draw(seed: 4, 500).Select(c => c with { Outcome = false }).Replayed(""));

        Assert.All(comparison.Ranking, r => Assert.Null(r.VersusLocked.Upper));
        Assert.Contains("cannot be told from noise", comparison.Conclusion);
    }
}
