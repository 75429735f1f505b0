using static RevisionGrid.Revision.Tests.ReferenceVectors;
using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

/// <summary>One suite of invariants, run against every method.</summary>
public sealed class SiteLearnerTests
{
    private const string CorrelatedPrior = """ "prior": {"mean": [-0.3, 0.8], "covariance": [[0.4, 0.07], [0.07, 0.05]]} """;

    public static TheoryData<string> OneCaseSpecs =>
        [
            "",
            CorrelatedPrior,
            AllInputs,
            Hierarchical + "," + AllInputs,
            Hierarchical + """, "bend": false, """ + CorrelatedPrior,
            """ "method": "blr", """ + AllInputs,
            """ "method": "marblr", """ + CorrelatedPrior,
            """ "method": "marblr", "alpha": 0.3, "delta2": 0.6, """ + AllInputs,
            """ "method": "marblr", "alpha": 1, "delta2": 0.01 """,
        ];

    public static TheoryData<string> BatchSpecs =>
        [
            """ "method": "blr", "batchSize": 9, """ + CorrelatedPrior,
            """ "method": "marblr", "alpha": 0.3, "delta2": 0.9, "batchSize": 7, """ + AllInputs,
        ];

    [Theory, MemberData(nameof(OneCaseSpecs)), MemberData(nameof(BatchSpecs))]
    public void TheFastPathEqualsThePlainVersion(string keys)
    {
        var model = Model(keys);
        var (fast, plain) = (new SiteLearner(model), PlainLearner.Of(model));
        foreach (var c in Draw(seed: 1, 250))
        {
            var z = c.Features(model);
            var (expected, actual) = (plain.Predict(z), fast.Predict(z));
            AssertClose([expected.Risk, expected.Lower, expected.Upper], [actual.Risk, actual.Lower, actual.Upper], 1e-7);
            plain.Learn(z, c.Outcome == true);
            fast.Learn(z, c.Outcome == true);
        }

        var coefficients = Enumerable.Range(0, model.Dimension).Select(plain.Coefficient).ToList();
        var means = new double[model.Dimension];
        fast.Means(means);
        AssertClose(coefficients.Select(c => c.Mean), means, 1e-9);
        AssertClose(coefficients.Select(c => Math.Sqrt(c.Variance)), fast.Coefficients().Select(c => c.Sd), 1e-9);
        AssertClose(model.Adopts ? plain.Weights : [], fast.ExpertWeights?.Values ?? [], 1e-9);
        var shift = plain
            .Filters.Select(
                (filter, i) => model.Spec.Alpha == 1 || filter.States.Count > 1 ? plain.Weights[i + 1] * filter.States[^1].Weight : 0
            )
            .Sum();
        Assert.Equal(shift, fast.ShiftChance ?? 0, 1e-9);
        Assert.Equal(model.Spec.Delta2 > 0.5, plain.Filters.Any(filter => filter.Narrowings > 0));
    }

    [Theory, InlineData(AllInputs), InlineData(CorrelatedPrior)]
    public void SharingAndAdoptingEqualThePlainVersion(string keys)
    {
        var model = Model(keys);
        SiteLearner[] fast = [new(model), new(model)];
        PlainLearner[] plain = [new(model), new(model)];
        foreach (var (i, c) in Draw(seed: 2, 120).Index())
        {
            fast[i % 2].Learn(c.Features(model), c.Outcome == true);
            plain[i % 2].Learn(c.Features(model), c.Outcome == true);
            if (i % 7 == 0)
            {
                fast[i % 2].Adopt(fast[1 - (i % 2)].Share());
                plain[i % 2].Adopt(plain[1 - (i % 2)].Share());
            }
        }

        var (h, b) = plain[0].Share();
        AssertClose([.. h.EnumerateRows().SelectMany((row, i) => row.Take(i + 1)), .. b], fast[0].Share(), 1e-9);
        AssertClose(plain[0].Filters[0].States[0].Covariance.Enumerate(), fast[0].Filters[0].Covariance(0).ToMatrix().Enumerate(), 1e-9);
    }

    [Theory, MemberData(nameof(OneCaseSpecs)), MemberData(nameof(BatchSpecs))]
    public void CovariancesStayExactlySymmetricAndPositiveDefinite(string keys)
    {
        var model = Model(keys);
        var learner = new SiteLearner(model);
        var cases = Draw(seed: 3, 997)
            .ConvertAll(c => c with { Score = c.Treated ? Math.Round(c.Refit) : c.Score })
            .ConvertAll(c => c.Features(model));
        var random = new Random(3);
        for (var i = 1; i <= (model.Spec.BatchSize > 1 ? 5000 : 40_000); i++)
        {
            // The event rate swings between extremes, and a tenth of the scores are exactly 0 or 1.
            learner.Learn(cases[i % cases.Count], random.NextDouble() < (i / 3000 % 2 == 0 ? 0.01 : 0.9));
            if (i % 1000 == 0)
            {
                learner.Adopt(learner.Echo(model));
                foreach (var filter in learner.Filters)
                {
                    foreach (
                        var covariance in Enumerable
                            .Range(0, filter.States)
                            .Where(state => filter.Weights[state] > 0)
                            .Select(state => filter.Covariance(state).ToMatrix())
                    )
                    {
                        Assert.True(covariance.IsSymmetric());
                        Assert.True(covariance.Evd().EigenValues.All(value => value.Real > 0));
                    }
                }
            }
        }
    }

    [Theory, MemberData(nameof(OneCaseSpecs)), MemberData(nameof(BatchSpecs))]
    public void ALoadedLearnerContinuesBitForBit(string keys)
    {
        var model = Model(keys);
        var (kept, reloaded) = (new SiteLearner(model), new SiteLearner(model));
        foreach (var c in Draw(seed: 4, 150))
        {
            var z = c.Features(model);
            Assert.Equal(kept.Predict(z), reloaded.Predict(z));
            foreach (var learner in (SiteLearner[])[kept, reloaded])
            {
                learner.Learn(z, c.Outcome == true, c.Time);
                if (c.Treated)
                {
                    learner.Adopt(learner.Echo(model));
                }
            }

            reloaded = SiteLearner.Load(model, reloaded.Save());
        }

        Assert.Equal(kept.Save(), reloaded.Save());
        Assert.Equal(150 / model.Spec.BatchSize * model.Spec.BatchSize, reloaded.Learned);
    }

    [Theory, MemberData(nameof(OneCaseSpecs)), MemberData(nameof(BatchSpecs))]
    public void ACloneLearnsAlone(string keys)
    {
        var model = Model(keys);
        var learner = new SiteLearner(model);
        var before = learner.Save();
        var clone = learner.Clone();

        clone.Learn(Draw(seed: 5, 1)[0].Features(model), true);

        Assert.Equal(before, learner.Save());
        Assert.NotEqual(before, clone.Save());
    }

    [Theory, MemberData(nameof(OneCaseSpecs))]
    public void PredictingAndLearningAllocateNothing(string keys)
    {
        var model = Model(keys);
        var learner = new SiteLearner(model);
        var cases = Draw(seed: 6, 100).ConvertAll(c => c.Features(model));
        long Pass()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var i = 0; i < cases.Count; i++)
            {
                learner.Learn(cases[i], learner.Predict(cases[i]).Risk < 0.3, Start.AddDays(3 * i));
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The runtime itself may allocate once while it compiles.
        Assert.Equal(0, Enumerable.Range(0, 5).Min(_ => Pass()));
    }

    [Theory, MemberData(nameof(OneCaseSpecs)), MemberData(nameof(BatchSpecs))]
    public void ScoresOfZeroAndOneWithTheOppositeOutcomeStayFinite(string keys) =>
        AssertSound(
            Draw(seed: 7, 2000).Select(c => c with { Score = c.Outcome == true ? 0 : 1, Refit = c.Treated ? 0 : 1 }).Replayed(keys)
        );

    [Theory, MemberData(nameof(OneCaseSpecs)), MemberData(nameof(BatchSpecs))]
    public void PerfectSeparationStaysFiniteAndSteepensTheRisks(string keys)
    {
        var result = Draw(seed: 8, 2000).Select(c => c with { Outcome = c.Score > 0.2 }).Replayed(keys);

        AssertSound(result);
        Assert.True(result.Learners[0].Coefficients()[1].Mean > 2);
    }

    [
        Theory,
        InlineData(""),
        InlineData(Hierarchical + """, "bend": false, """),
        InlineData(""" "method": "marblr", "alpha": 0.5, "delta2": 1000, """),
        InlineData(""" "method": "marblr", "batchSize": 50, """)
    ]
    public void TheWidestPriorThatASpecAllowsStaysFinite(string keys) =>
        AssertSound(
            Draw(seed: 9, 3000, sites: 3)
                .Select(c => c with { Score = c.Treated ? Math.Round(c.Refit) : c.Score })
                .Replayed(keys + """ "scoreFloor": 1e-12, "prior": {"mean": [-1000, 1000], "covariance": [[1e6, 9e5], [9e5, 1e6]]} """)
        );

    [Fact]
    public void RefusesAStateThatIsDamagedOrOfAnotherModel()
    {
        var model = Model("");
        var state = new SiteLearner(model).Save();

        Assert.Throws<InvalidDataException>(() => SiteLearner.Load(model, state.AsSpan(..^1)));
        Assert.Throws<InvalidDataException>(() => SiteLearner.Load(model, [.. state, 1, 1, 1]));
        Assert.Throws<InvalidDataException>(() => SiteLearner.Load(model, [.. state[..^1], double.NaN]));
        Assert.Throws<InvalidDataException>(() => SiteLearner.Load(model, [2, .. state[1..]]));
        Assert.Throws<InvalidDataException>(() => SiteLearner.Load(Model(""" "method": "marblr" """), state));
    }

    [Fact]
    public void TheStoredLayoutIsStable() =>
        Assert.Equal(
            [1, 2, 2, 0, 1, -0.3, 0.8, 0.4, 0.07, 0.05],
            new SiteLearner(Model(""" "method": "blr", """ + CorrelatedPrior)).Save()
        );

    [Fact]
    public void RefusesFeaturesOrTotalsThatWouldSpoilThePosterior()
    {
        var learner = new SiteLearner(Model(""));
        var before = learner.Save();

        Assert.Throws<ArgumentException>(() => learner.Learn([1, double.NaN], true));
        Assert.Throws<ArgumentException>(() => learner.Learn([1], true));
        Assert.Throws<ArgumentException>(() => learner.Adopt([1, 0, 1, 0, double.PositiveInfinity]));
        Assert.Equal(before, learner.Save());
    }

    private static void AssertSound(ReplayResult result)
    {
        Assert.All(result.Order, row =>
            Assert.True(
                1e-9 <= result.Lower[row]
                    && result.Lower[row] <= result.Revised[row]
                    && result.Revised[row] <= result.Upper[row]
                    && result.Upper[row] < 1
            )
        );
        Assert.All(result.Learners, learner => Assert.All(learner.Save(), value => Assert.True(double.IsFinite(value))));
        Assert.All(Regret.BySite(result), regret =>
            Assert.True(double.IsFinite(regret.TypeI + regret.TypeII + regret.TypeIBound.Value + (regret.TypeIIBound ?? 0)))
        );
    }
}
