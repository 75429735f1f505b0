using MathNet.Numerics.Distributions;
using RevisionGrid.Figures;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Views;

public sealed class VerdictTests
{
    private const int January = 2025 * 12;

    private static readonly RevisionModel Model = new(
        new()
        {
            Variables =
            [
                new()
                {
                    Name = "ward",
                    Levels = ["A", "B", "C"],
                    Use = VariableUse.Monitor,
                },
            ],
        }
    );

    private delegate double Truth(double logit, int month, int ward);

    [Fact]
    public void FiveHundredRightSitesGiveNextToNoRedCells()
    {
        var random = new Random(1);

        var verdicts = Judge([
            .. Enumerable.Range(0, 500).SelectMany(site => Simulate(random, $"{site}", 12, 5 + (site % 100), (logit, _, _) => logit)),
        ])
            .Sites.Select(site => site.Card.Verdict)
            .ToArray();

        Assert.InRange(verdicts.Count(verdict => verdict.IsOff), 0, 2);
        Assert.InRange(verdicts.Count(verdict => verdict.IsDoubtful), 0, 10);
        Assert.InRange(verdicts.Count(verdict => verdict.IsRight), 250, 500);
        Assert.Contains(verdicts, verdict => verdict.Standing is Standing.TooFew);
    }

    [Fact]
    public void ALongGoodHistoryDoesNotHideARecentBreak()
    {
        var card = One(60, (logit, month, _) => month == 59 ? logit + 1 : logit);

        Assert.InRange(card.OeServed.Value, 0.95, 1.05);
        Assert.Equal((Standing.TooLow, "in Dec 2029"), (card.Verdict.Standing, card.Verdict.When));
    }

    [Fact]
    public void AnErrorThatHasEndedIsNotReportedAsCurrent() =>
        Assert.Equal(Standing.Recovered, One(12, (logit, month, _) => month < 8 ? logit - 1 : logit).Verdict.Standing);

    [Fact]
    public void ErrorsThatCancelBetweenSubgroupsAreFound()
    {
        var verdict = One(12, (logit, _, ward) => logit + (ward == 1 ? 0.6 : -0.4)).Verdict;

        Assert.Equal((Standing.SubgroupOff, "ward = B"), (verdict.Standing, verdict.Subgroup));
    }

    [Fact]
    public void ErrorsThatCancelBetweenHighAndLowRisksAreFound() =>
        Assert.Equal(Standing.TooExtreme, One(12, (logit, _, _) => (0.4 * logit) - 0.95).Verdict.Standing);

    [Theory]
    [InlineData(0, 0, 0, Standing.NoOutcomes)]
    [InlineData(9, 9, 0.1, Standing.TooFew)]
    [InlineData(60, 3, 3, Standing.TooFew)]
    [InlineData(60, 0, 3, Standing.TooFew)]
    [InlineData(300, 0, 30, Standing.TooHigh)]
    [InlineData(12, 12, 2, Standing.TooLow)]
    [InlineData(1000, 40, 30, Standing.Unclear)]
    [InlineData(1000, 47, 30, Standing.MaybeLow)]
    [InlineData(1000, 104, 100, Standing.Right)]
    [InlineData(1_000_000, 104_000, 100_000, Standing.Right)]
    [InlineData(1_000_000, 115_000, 100_000, Standing.TooLow)]
    public void CountsAreJudgedByTheirEvidenceAndTheirSize(long cases, long events, double expected, Standing standing) =>
        Assert.Equal(standing, Verdicts.Of(new SiteCounts(cases, events, expected)).Standing);

    [Fact]
    public void RevisingIsNotCalledHelpfulBeforeThereAreEvents() =>
        Assert.Equal(Effect.TooFew, Verdicts.Benefit(new(500, 500, 0, 10, 5, 5, 10, 10, 5, 5), lossGapSquares: 0.06).Effect);

    private static Scorecard One(int months, Truth truth) => Judge([.. Simulate(new(2), "North", months, 400, truth)]).Sites[0].Card;

    private static Overview Judge(DigestedMonth[] months) =>
        Overviews.Of("Sepsis", Model, months.Select(month => (month.Site, (SiteStatus)null, 0)).Distinct(), months);

    private static IEnumerable<DigestedMonth> Simulate(Random random, string site, int months, int casesEachMonth, Truth truth) =>
        Enumerable
            .Range(0, months)
            .Select(month =>
            {
                var summary = new MonthSummary(Model);
                for (var i = 0; i < casesEachMonth; i++)
                {
                    var logit = Normal.Sample(random, -2, 1);
                    var risk = LogOdds.Sigmoid(logit);
                    summary.Measure(
                        [i % 3],
                        new(risk, risk, risk, risk),
                        random.NextDouble() < LogOdds.Sigmoid(truth(logit, month, i % 3))
                    );
                }

                return new DigestedMonth(site, January + month, summary.Totals, SummaryDigest.Of(summary.ToBytes()));
            });
}
