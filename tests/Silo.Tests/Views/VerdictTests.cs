using MathNet.Numerics.Distributions;
using RevisionGrid.Dashboard.Views;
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
        Assert.Equal(Standing.TooLow, card.Verdict.Standing);
        Assert.EndsWith("expected in Dec 2029", Phrases.Evidence(card.Verdict));
        Assert.Equal(card.Verdict, card.OriginalVerdict);
    }

    [Fact]
    public void AnErrorThatHasEndedIsNotReportedAsCurrent() =>
        Assert.Equal(Standing.Recovered, One(12, (logit, month, _) => month < 8 ? logit - 1 : logit).Verdict.Standing);

    [Fact]
    public void ErrorsThatCancelBetweenSubgroupsAreFound()
    {
        var verdict = One(12, (logit, _, ward) => logit + (ward == 1 ? 0.6 : -0.4)).Verdict;

        Assert.Equal((Standing.SubgroupOff, "ward = B"), (verdict.Standing, Phrases.Subgroup(verdict)));
    }

    [Fact]
    public void EveryGroupThatIsOffIsNamedInEverySeries()
    {
        var card = One(24, (logit, _, ward) => logit
            + ward switch
            {
                0 => 0,
                1 => 0.5,
                _ => -0.7,
            });

        Assert.All([card.Series.Original, card.Series.Revised, card.Series.Served], series =>
            Assert.Equal(
                ["Risks too high where ward = C", "Risks too low where ward = B"],
                Phrases.SubgroupFaults(series.SubgroupsOff).Split(". ").Order()
            )
        );
        Assert.Equal("Off in 2 subgroups", Headline.Of(card).Text);
        Assert.Matches("ward = B.*ward = C|ward = C.*ward = B", Headline.Of(card).Evidence);
    }

    [Fact]
    public void AGainFromOneRunOfDaysIsNoiseAndOneThatLastsIsNot()
    {
        var totals = new SummaryTotals(2000, 2000, 200, 200, 200, 200, 600, 600, 580, 580);
        Effect Over(Func<int, double> saved) =>
            BenefitRule.Judge(totals, 20, Enumerable.Range(0, 40).Select(day => (50L, saved(day)))).Effect;

        Assert.Equal(Effect.Helps, Over(_ => 0.5));
        Assert.Equal(Effect.Unclear, Over(day => day is 10 or 11 ? 10 : 0));
        Assert.Equal(Effect.Helps, Over(day => day >= 34 ? 20 / 6.0 : 0));
    }

    [Fact]
    public void TheIntervalOfTheGainAllowsForCasesThatComeInRuns()
    {
        var random = new Random(7);
        bool IsCalledClear()
        {
            // Revising gains nothing, and each day's 25 cases are one patient's.
            double[] days = [.. Enumerable.Range(0, 200).Select(_ => Normal.Sample(random, 0, 0.1))];
            var totals = new SummaryTotals(5000, 5000, 500, 500, 500, 500, 1500, 1500, 1500 - (25 * days.Sum()), 1500);
            var benefit = BenefitRule.Judge(totals, days.Sum(gap => 25 * gap * gap), days.Select(gap => (25L, 25 * gap)));
            return benefit.Effect is not Effect.Unclear;
        }

        Assert.InRange(Enumerable.Range(0, 2000).Count(_ => IsCalledClear()), 70, 130);
    }

    [Theory]
    [InlineData(580, "Yes, it helps")]
    [InlineData(599.9, "It would help")]
    [InlineData(603, "It would help")]
    public void AGainThatWasNotServedIsNotCalledHelp(double servedLoss, string said) =>
        Assert.Equal(
            said,
            Phrases.Name(BenefitRule.Judge(new(2000, 2000, 200, 200, 200, 200, 600, 600, 580, servedLoss), 20, []), Provenance.Served)
        );

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.05)]
    public void TheGridsAucIsCloseToTheExactOneHoweverCloseTheRisksLie(double spread)
    {
        var (random, summary) = (new Random(5), new MonthSummary(Model));
        var digests = Enumerable
            .Range(0, 12)
            .Select(_ =>
            {
                var month = new MonthSummary(Model);
                for (var i = 0; i < 500; i++)
                {
                    var logit = Normal.Sample(random, 0, 1);
                    var risk = LogOdds.Sigmoid((spread * logit) - 2);
                    month.Measure([0], new(risk, risk, risk, risk), random.NextDouble() < LogOdds.Sigmoid(logit - 2));
                }

                summary.Merge(month);
                return SummaryDigest.Of(month.ToBytes(), []);
            });

        var coarse = RankingRule.Judge(SummaryDigest.Sum(digests)[Series.Served].Ranks.Points());

        Assert.Equal(summary.Figures(Series.Served).Auc.Value, coarse.Auc.Value, 0.002);
        Assert.Equal(RankingRule.Judge(SummaryDigest.Of(summary)[Series.Served].Ranks.Points()), coarse);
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
        Assert.Equal(standing, CalibrationRule.Judge(new SiteCounts(cases, events, expected)).Standing);

    [Fact]
    public void RevisingIsNotCalledHelpfulBeforeThereAreEvents() =>
        Assert.Equal(Effect.TooFew, BenefitRule.Judge(new(500, 500, 0, 10, 5, 5, 10, 10, 5, 5), lossGapSquares: 0.06, days: []).Effect);

    [Theory]
    [InlineData(0.79, 0.78, 0.80, Ranking.RanksPatients)]
    [InlineData(0.52, 0.51, 0.53, Ranking.NearChance)]
    [InlineData(0.48, 0.47, 0.49, Ranking.NearChance)]
    [InlineData(0.49, 0.38, 0.60, Ranking.NearChance)]
    [InlineData(0.26, 0.20, 0.32, Ranking.Reversed)]
    [InlineData(0.65, 0.48, 0.82, Ranking.TooFew)]
    [InlineData(0.55, 0.36, 0.74, Ranking.TooFew)]
    [InlineData(0.5, null, null, Ranking.NearChance)]
    [InlineData(0.0, null, null, Ranking.Reversed)]
    public void RankingIsJudgedByItsEvidenceAndItsSize(double auc, double? lower, double? upper, Ranking ranking) =>
        Assert.Equal(
            ranking,
            RankingRule.RankingOf(
                new()
                {
                    Value = auc,
                    Lower = lower,
                    Upper = upper,
                }
            )
        );

    [Fact]
    public void EveryKindOfAlertHasItsOwnWordingAndAnUnknownOneHasNone()
    {
        Assert.Distinct(Enum.GetValues<AlertKind>().Select(Wording.Of));
        Assert.Throws<ArgumentOutOfRangeException>(() => Wording.Of((AlertKind)99));
    }

    private static Scorecard One(int months, Truth truth) => Judge([.. Simulate(new(2), "North", months, 400, truth)]).Sites[0].Card;

    private static Overview Judge(DigestedMonth[] months) =>
        Overviews.Of("Sepsis", Model.Spec, months.Select(month => (month.Site, (SiteStatus)null, 0)).Distinct(), months);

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

                return new DigestedMonth(site, January + month, summary.Totals, SummaryDigest.Of(summary.ToBytes(), []));
            });
}
