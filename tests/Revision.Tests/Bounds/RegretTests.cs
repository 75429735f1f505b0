using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class RegretTests
{
    private const string Marblr = """ "method": "marblr" """;

    [
        Theory,
        InlineData(""),
        InlineData(Marblr),
        InlineData(Marblr + """, "alpha": 0 """),
        InlineData(""" "method": "blr", "batchSize": 10, """ + AllInputs)
    ]
    public void RealisedRegretIsTheDifferenceInLossAndKeepsWithinItsBounds(string keys)
    {
        var cases = Draw(seed: 1, 1460, sites: 3);
        var replay = cases.Replayed(keys);

        var sites = Regret.BySite(replay);

        var total = RegretFigures.Sum(sites);
        var measured = replay.Order.Where(row => cases[row].Outcome.HasValue).ToList();
        Assert.Equal(
            measured.Sum(row =>
                Math.Log(
                    cases[row].Outcome.Value ? cases[row].Score / replay.Revised[row] : (1 - cases[row].Score) / (1 - replay.Revised[row])
                )
            ),
            total.TypeI,
            1e-8
        );
        Assert.Equal((measured.Count, 3, 12), (total.Cases, total.Sites, total.Segments));
        Assert.Equal(sites.Sum(site => site.TypeIBound), total.TypeIBound);
        Assert.Equal(keys.Length == 0, total.TypeIIBound is null);
        Assert.All(sites, site => Assert.True(site.TypeI < 0 && site.TypeII > 0 && site.TypeII < (site.TypeIIBound ?? double.MaxValue)));
    }

    [Fact]
    public void HindsightFitsEachQuarterOnItsOwn()
    {
        // At one score throughout, the best risk in hindsight is each quarter's event rate: 20% and then 70%.
        var cases = Enumerable
            .Range(0, 2000)
            .Select(i => new RegretCase(Start.AddMonths(i < 1000 ? 2 : 3), [1, 0], i % 10 < (i < 1000 ? 2 : 7), Revised: 0.5))
            .ToList();
        static double Entropy(double p) => -(p * Math.Log(p)) - ((1 - p) * Math.Log(1 - p));

        var regret = Regret.Of(Model(""), cases);

        Assert.Equal((2000 * Math.Log(2)) - (1000 * (Entropy(0.2) + Entropy(0.7))), regret.TypeII, 0.001);
        Assert.Equal(0, regret.TypeI, 1e-9);
        Assert.Equal(Math.Log(20_000), regret.TypeIBound);
    }

    [Fact]
    public void TheBlrBoundsFollowFromTheCasesSeen()
    {
        var cases = Enumerable
            .Range(0, 2000)
            .Select(i => new RegretCase(Start.AddMonths(i < 1000 ? 0 : 3), [1, 0], i % 10 < (i < 1000 ? 3 : 7), Revised: 0.5))
            .ToList();

        var regret = Regret.Of(Model(""" "method": "blr" """), cases);

        // R² is 1 and the prior's trace 0.29. The best single fit is the prior mean, and each quarter's intercept is ± logit 0.7 from it.
        var typeI = Math.Log(1 + (0.25 * 0.29 / 2 * 2000));
        Assert.Equal(typeI, regret.TypeIBound.Value, 1e-9);
        Assert.Equal(typeI + (0.125 * 2000 * Math.Pow(LogOdds.Of(0.7), 2)), regret.TypeIIBound.Value, 0.1);
    }

    [Fact]
    public void WithoutTimesTheSegmentsAreOfEqualSize()
    {
        Assert.Equal(4, Regret.BySite(Draw(seed: 2, 300).Select(c => c with { Time = null }).Replayed(Marblr))[0].Segments);
        Assert.Equal(1, Regret.Of(Model(Marblr), [new(null, [1, 0], true, 0.5)]).Segments);
    }

    [Fact]
    public void NoBoundIsClaimedForCasesThatStartLate()
    {
        var regret = Regret.Of(Model(Marblr), [new(Start, [1, 0], true, 0.5)], fromTheStart: false);

        Assert.Equal((null, null), (regret.TypeIBound, regret.TypeIIBound));
        Assert.Null(Regret.Of(Model(Marblr), []));
    }

    [Fact]
    public void APlanUnderABudgetSpendsExactlyThatBudget()
    {
        var spec = SpecJson.Parse("""{"method": "marblr", "batchSize": 5, "regretBudget": {"fraction": 0.005, "cases": 400}}""");
        var baseline = Draw(seed: 3, 200).ToTable(Model(""));

        var plans = RegretPlan.For(spec, baseline, [400, 4000]);

        Assert.Equal(0.005, plans[0].Fraction.Value, 1e-9);
        Assert.True(plans[1].Bound > plans[0].Bound);
        Assert.Equal(plans, RegretPlan.For(RevisionModel.FitPrior(spec, baseline), baseline, [400, 4000]));
    }
}
