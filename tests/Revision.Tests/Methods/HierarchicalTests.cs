using static RevisionGrid.Revision.Tests.ReferenceVectors;
using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class HierarchicalTests
{
    private static readonly RevisionModel Network = Model(Hierarchical);

    // Thirty weeks of a model that is right, and then twenty in which every site's log-odds are 1.2 higher.
    private static readonly List<SimulatedCase> Surge =
    [
        .. Draw(seed: 1, 840, sites: 4, shift: 0),
        .. Draw(seed: 2, 1400, sites: 4, shift: 1.2).Skip(840),
    ];

    [
        Theory,
        InlineData(AllInputs),
        InlineData(""" "bend": false, "prior": {"mean": [-0.3, 0.8], "covariance": [[0.4, 0.07], [0.07, 0.05]]} """)
    ]
    public void RoundsEqualThePlainVersion(string keys)
    {
        var model = Model(Hierarchical + "," + keys);
        SiteLearner[] fast = [new(model), new(model), new(model)];
        PlainHierarchy[] plain = [new(model), new(model), new(model)];
        var largestTide = 0.0;
        foreach (var (i, c) in Surge.Where((_, i) => i % 3 == 0).Index())
        {
            var z = c.Features(model);
            var (expected, actual) = (plain[i % 3].Predict(z), fast[i % 3].Predict(z));
            AssertClose([expected.Risk, expected.Lower, expected.Upper], [actual.Risk, actual.Lower, actual.Upper], 1e-8);
            fast[i % 3].Learn(z, c.Outcome == true, c.Time);
            plain[i % 3].Learn(z, c.Outcome == true, c.Time.Value);
            if (i % 25 == 0)
            {
                largestTide = Math.Max(largestTide, PlainHierarchy.Round(plain).L2Norm());
                var pooled = model.Method.Pool(fast.Select(site => site.Share()));
                Array.ForEach(fast, site => site.Adopt(model.Method.Others(pooled, site.Share())));
            }
        }

        Assert.True(largestTide > 0.1);
        AssertClose(plain[0].Weights, fast[0].ExpertWeights.Values, 1e-8);
    }

    [Fact]
    public void ReplacingSharesOneByOneGivesWhatPoolingThemAfreshDoes()
    {
        var (early, late) = (Shares(Surge.Take(300)), Shares(Surge));
        var pooled = early.Aggregate(Array.Empty<double>(), (totals, share) => Network.Method.Replace(totals, [], share));

        pooled = early.Zip(late).Aggregate(pooled, (totals, site) => Network.Method.Replace(totals, site.First, site.Second));
        AssertClose(Network.Method.Pool(late), pooled, 1e-9);

        pooled = late.Skip(1).Aggregate(pooled, (totals, share) => Network.Method.Replace(totals, share, []));
        AssertClose(Network.Method.Pool([late[0]]), pooled, 1e-9);
        Assert.Equal([0, 0], Network.Method.Others(pooled, late[0])[^2..]);
    }

    [Theory, InlineData(1), InlineData(180), InlineData(-100)]
    public void AMistypedYearMovesNeitherTheWindowNorTheSitesOwnWeeks(int years)
    {
        var mistyped = Surge.Select((c, i) => i == 1000 ? c with { Time = c.Time.Value.AddYears(years) } : c);
        var undated = Surge.Select((c, i) => i == 1000 ? c with { Time = null } : c);

        Assert.Equal(Tide(undated), Tide(mistyped));
        Assert.True(Tide(mistyped)[0] > 0.2);
    }

    [Fact]
    public void TheWindowFollowsOneSiteThatGoesOnAloneAndANetworkThatResumes()
    {
        var calm = Draw(seed: 3, 400, sites: 2, shift: 0).ConvertAll(c => c with { Time = c.Time.Value.AddYears(3) });

        Assert.NotEqual(Tide(Surge), Tide([.. Surge, .. calm.Take(10)]));
        Assert.NotEqual(Tide(Surge), Tide([.. Surge, .. calm.Where(c => c.Site == "site 0")]));
    }

    [Fact]
    public void CasesWithoutTimesMakeNoTide() => Assert.Equal([0, 0], Tide(Surge.Select(c => c with { Time = null })));

    [Fact]
    public void ASiteAloneLearnsAsItWouldWithoutSharing()
    {
        var alone = Surge.ConvertAll(c => c with { Site = "only" });

        AssertClose(alone.Replayed(Hierarchical + """, "shareAcrossSites": false """).Revised, alone.Replayed(Hierarchical).Revised, 1e-12);
    }

    [Fact]
    public void RefusesAnAdoptionThatWouldSpoilThePosterior()
    {
        var learner = new SiteLearner(Network);
        var (before, sound) = (learner.Save(), learner.Echo(Network));

        Assert.Throws<ArgumentException>(() => learner.Adopt(sound.AsSpan(1)));
        Assert.Throws<ArgumentException>(() => learner.Adopt([.. sound[..^1], double.NaN]));
        Assert.Throws<ArgumentException>(() => learner.Adopt(new double[sound.Length]));
        Assert.Equal(before, learner.Save());
    }

    [Fact]
    public void TheBendIsWrittenOnlyWhereItMattersAndAChangeOfMethodKeepsAPriorsFeatures()
    {
        var fitted = RevisionModel.FitPrior(new(), Surge.ToTable(Network));
        var widest = new ModelSpec { Challengers = [.. Enumerable.Range(0, Limits.Features - 2).Select(i => $"c{i}")] };
        static int Features(ModelSpec spec, RevisionMethod method) => new RevisionModel(SpecRules.WithMethod(spec, method)).Dimension;

        Assert.DoesNotContain("bend", SpecJson.Write(new() { Bend = false }));
        Assert.False(SpecJson.Parse(SpecJson.Write(Network.Spec with { Bend = false })).Bend);
        Assert.True(SpecJson.Parse(SpecJson.Write(new() { Bend = true })).Bend);
        Assert.Equal(6, Features(new(), RevisionMethod.Hierarchical));
        Assert.Equal(2, Features(fitted, RevisionMethod.Hierarchical));
        Assert.Equal(6, Features(RevisionModel.FitPrior(Network.Spec, Surge.ToTable(Network)), RevisionMethod.Blr));
        Assert.Equal(Limits.Features, Features(widest, RevisionMethod.Hierarchical));
        AssertRefused("variables", "\"bend\": false", () => SpecRules.Check(widest with { Bend = true }));
    }

    // With no rounds, and in the order given, as outcomes reach a live site.
    private static List<double[]> Shares(IEnumerable<SimulatedCase> cases) =>
        [
            .. cases
                .Where(c => c.Outcome is not null)
                .GroupBy(c => c.Site)
                .Select(site =>
                {
                    var learner = new SiteLearner(Network);
                    site.ToList().ForEach(c => learner.Learn(c.Features(Network), c.Outcome.Value, c.Time));
                    return learner.Share();
                }),
        ];

    private static double[] Tide(IEnumerable<SimulatedCase> cases) => Network.Method.Others(Network.Method.Pool(Shares(cases)), [])[^2..];
}
