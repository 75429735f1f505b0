using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

/// <summary>Every key of the spec changes the result that it should, and no other.</summary>
public sealed class SpecKeyTests
{
    private static readonly List<SimulatedCase> Cases = Draw(seed: 1, 600, sites: 3);

    [Theory]
    [InlineData("", "'method': 'marblr'")]
    [InlineData("'method': 'blr'", "'method': 'marblr'")]
    [InlineData("'method': 'marblr'", "'method': 'marblr', 'alpha': 0.2")]
    [InlineData("'method': 'marblr'", "'method': 'marblr', 'delta2': 0.2")]
    [InlineData("'method': 'marblr'", "'method': 'marblr', 'batchSize': 2")]
    [InlineData("'method': 'blr'", "'method': 'blr', 'batchSize': 2")]
    [InlineData("'bend': true", "'method': 'hierarchical'")]
    [InlineData("", "'bend': true")]
    [InlineData("'method': 'hierarchical'", "'method': 'hierarchical', 'bend': false")]
    [InlineData("", "'challengers': ['refit']")]
    [InlineData("", "'variables': [{'name': 'age', 'center': 60, 'scale': 15}]")]
    [InlineData("'variables': [{'name': 'age', 'center': 60, 'scale': 15}]", "'variables': [{'name': 'age', 'center': 50, 'scale': 15}]")]
    [InlineData("'variables': [{'name': 'age', 'center': 60, 'scale': 15}]", "'variables': [{'name': 'age', 'center': 60, 'scale': 10}]")]
    [InlineData("", "'variables': [{'name': 'sex', 'levels': ['male']}]")]
    [InlineData("'variables': [{'name': 'sex', 'levels': ['male']}]", "'variables': [{'name': 'sex', 'levels': ['male', 'female']}]")]
    [InlineData(
        "'variables': [{'name': 'sex', 'levels': ['male']}]",
        "'variables': [{'name': 'sex', 'levels': ['male'], 'use': 'recalibrate'}]"
    )]
    [InlineData("", "'prior': {'mean': [0.1, 1], 'covariance': [[0.25, 0], [0, 0.04]]}")]
    [InlineData("", "'prior': {'mean': [0, 1], 'covariance': [[0.25, 0.01], [0.01, 0.04]]}")]
    [InlineData("", "'outcomeWindowDays': 0.5")]
    [InlineData("'outcomeWindowDays': 3", "'outcomeWindowDays': 3, 'assumeNoEvent': true")]
    [InlineData("", "'learnFromTreated': false")]
    [InlineData("", "'shareAcrossSites': false")]
    [InlineData("", "'scoreScale': 'percent'")]
    [InlineData("", "'scoreScale': 'logit'")]
    [InlineData("", "'scoreFloor': 0.05")]
    public void ChangesTheRisks(string without, string with) => Assert.True(LargestChange(without, with) > 1e-5);

    [Theory]
    [InlineData("", "'thresholds': [0.2]")]
    [InlineData("", "'variables': [{'name': 'sex', 'levels': ['male'], 'use': 'monitor'}]")]
    [InlineData("", "'prior': {'mean': [0, 1], 'covariance': [[0.25, 0], [0, 0.04]]}")]
    [InlineData("'method': 'blr'", "'method': 'marblr', 'alpha': 0")]
    [InlineData("'method': 'blr'", "'method': 'marblr', 'delta2': 0")]
    public void LeavesTheRisksAlone(string without, string with) => Assert.True(LargestChange(without, with) < 1e-12);

    [Theory, InlineData("percent"), InlineData("logit")]
    public void TheSameScoresOnAnotherScaleGiveTheSameRisks(string scale)
    {
        double OnScale(double risk) => scale == "percent" ? 100 * risk : LogOdds.Of(risk);

        // Every percentage is below 1, where a guess at the scale would go wrong.
        var rare = Cases.ConvertAll(c => c with { Score = c.Score / 100, Refit = c.Refit / 100 });
        var rescaled = rare.Select(c => c with { Score = OnScale(c.Score), Refit = OnScale(c.Refit) })
            .Replayed($"\"scoreScale\": \"{scale}\", {AllInputs}");

        ReferenceVectors.AssertClose(rare.Replayed(AllInputs).Revised, rescaled.Revised, 1e-10);
        Assert.Equal(0.004, rescaled.Model.Original(OnScale(0.004)), 1e-15);
    }

    [Fact]
    public void WithoutSharingNoSiteDependsOnAnothersOutcomes()
    {
        var flippedElsewhere = Cases.ConvertAll(c => c.Site == "site 0" ? c : c with { Outcome = !c.Outcome });
        IEnumerable<double> AtSiteZero(List<SimulatedCase> cases, string keys) =>
            cases.Replayed(keys).Revised.Where((_, row) => cases[row].Site == "site 0");

        Assert.Equal(AtSiteZero(Cases, "\"shareAcrossSites\": false"), AtSiteZero(flippedElsewhere, "\"shareAcrossSites\": false"));
        Assert.NotEqual(AtSiteZero(Cases, ""), AtSiteZero(flippedElsewhere, ""));
    }

    [Fact]
    public void ARegretBudgetNarrowsThePriorAndKeepsItsMean()
    {
        PriorSpec Fitted(RegretBudget budget) =>
            RevisionModel.FitPrior(new() { Method = RevisionMethod.Blr, RegretBudget = budget }, Cases.ToTable(Model(""))).Prior;

        var (free, tight, longer) = (
            Fitted(null),
            Fitted(new() { Fraction = 0.002, Cases = 500 }),
            Fitted(new() { Fraction = 0.002, Cases = 50_000 })
        );

        Assert.Equal(free.Mean, tight.Mean);
        Assert.InRange(tight.Covariance[0][0] / free.Covariance[0][0], 0.001, 0.5);
        Assert.Equal(free.Covariance, longer.Covariance);
    }

    private static double LargestChange(string without, string with) =>
        Cases
            .Replayed(without.Replace('\'', '"'))
            .Revised.Zip(Cases.Replayed(with.Replace('\'', '"')).Revised, (a, b) => Math.Abs(a - b))
            .Max();
}
