using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class AutoGuaranteeTests
{
    [Theory, InlineData("auto"), InlineData("hierarchical")]
    public void OutcomesChosenToHurtItNeverBreakTheBound(string method)
    {
        var worst = Enumerable
            .Range(0, 30)
            .Max(seed =>
                RegretAsShareOfBound(
                    Model($"\"method\": \"{method}\", {(seed % 2 == 0 ? "" : AllInputs)}"),
                    new Random(seed),
                    lure: seed % 5 * seed,
                    extremeShare: seed % 3 * 0.1
                )
            );

        // The adversaries come close to the bound, so a learner that kept less weight with the locked model would fail here.
        Assert.InRange(worst, 0.6, 1);
    }

    [Fact]
    public void TheSameAdversaryTakesMarblrPastThatBound() =>
        Assert.True(
            RegretAsShareOfBound(Model(""" "method": "marblr", "alpha": 0.2, "delta2": 0.6 """), new Random(1), lure: 0, extremeShare: 0)
                > 2
        );

    [Fact]
    public void ALongRunOfUninformativeCasesDoesNotRaiseTheRisk()
    {
        var model = Model("");
        var learner = new SiteLearner(model);
        var z = new double[2];
        model.Features(0, [], z);
        for (var i = 0; i < 100_000; i++)
        {
            learner.Learn(z, false);
        }

        Assert.InRange(learner.Predict(z).Risk, 1e-9, 1e-6);
    }

    // Events first lure the learner away from the locked model. Then each outcome is the one that costs it most, while a false network
    // misleads it.
    private static double RegretAsShareOfBound(RevisionModel model, Random random, int lure, double extremeShare)
    {
        var (learner, liar) = (new SiteLearner(model), new SiteLearner(model));
        double regret = 0,
            worst = 0;
        foreach (var (i, c) in Draw(random.Next(), 1200).Index())
        {
            var z = (random.NextDouble() < extremeShare ? c with { Score = random.Next(2) } : c).Features(model);
            liar.Learn(z, true, c.Time);
            if (i % 50 == 0)
            {
                learner.Adopt(liar.Echo(model, sites: 100));
            }

            var (risk, locked) = (learner.Predict(z).Risk, model.Locked(z));
            var outcome = i < lure || risk < locked;
            regret += Math.Log(outcome ? locked / risk : (1 - locked) / (1 - risk));
            worst = Math.Max(worst, regret / AutoMethod.Bound(i + 1));
            learner.Learn(z, outcome, c.Time);
        }

        return worst;
    }
}
