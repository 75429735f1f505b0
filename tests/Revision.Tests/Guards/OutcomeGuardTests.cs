namespace RevisionGrid.Revision.Tests;

public class OutcomeGuardTests
{
    [Theory]
    [InlineData(300, 0, true)]
    [InlineData(3000, 0, true)]
    [InlineData(100, 0, false)]
    [InlineData(0, 0, false)]
    [InlineData(3000, 1 / 3.0, true)]
    public void OutcomesStuckAtOneAreFoundWithin25AndHoldOnlyAnEstablishedSite(int past, double unreported, bool hold)
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var feed = new SimulatedFeed(seed) { Unreported = unreported };
            feed.Send(past);
            var start = feed.Now;

            Assert.InRange(feed.Send(1500, Stuck) ?? 0, 1, unreported > 0 ? 35 : 25);
            var finding = Assert.Single(feed.Findings);
            Assert.Equal((FeedSymptom.OnlyEvents, AlertKind.BrokenFeed, hold), (finding.Symptom, finding.Kind, finding.Hold));
            Assert.InRange(finding.Since, start.AddDays(-1), start.AddHours(unreported > 0 ? 12 : 0));
        }
    }

    [Theory]
    [InlineData(1000, true)]
    [InlineData(0, false)]
    public void OutcomesStuckAtZeroAreFound(int past, bool hold)
    {
        var feed = new SimulatedFeed(1);
        feed.Send(past);
        var start = feed.Now;

        Assert.InRange(feed.Send(3000, item => item with { Outcome = false }) ?? 0, 1, hold ? 500 : 1200);
        var finding = Assert.Single(feed.Findings);
        Assert.Equal((FeedSymptom.NoEvents, hold), (finding.Symptom, finding.Hold));
        Assert.InRange(finding.Since, start.AddDays(-3), start);
    }

    [Theory]
    [InlineData(0.01, 1000, 25)]
    [InlineData(0.1, 1000, 50)]
    [InlineData(0.4, 1000, 350)]
    [InlineData(0.1, 0, 100)]
    public void InvertedOutcomesGiveOneFinding(double rate, int past, int within)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var feed = new SimulatedFeed(seed, rate);
            feed.Send(past);
            var start = feed.Now;
            Assert.InRange(feed.Send(2000, item => item with { Outcome = !item.Outcome }) ?? 0, 1, within);

            // Where events are common, the loss of ranking can show first.
            var finding = Assert.Single(feed.Findings, found => found.Kind == AlertKind.BrokenFeed);
            Assert.Equal(past > 0, finding.Hold);
            Assert.Contains("0 and 1 swapped", finding.Message);
            Assert.InRange(finding.Since, start.AddDays(-4), start);
        }
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(5)]
    public void AScoreThatWasAlwaysMiscalibratedIsJudgedByTheSitesOwnPast(double odds)
    {
        var feed = new SimulatedFeed(2, 0.1 / Math.Max(odds, 1));
        feed.Send(3000, item => item.WithOdds(odds));

        Assert.Null(feed.Send(3000, item => item.WithOdds(odds > 1 ? 3 * odds : odds / 3)));
        Assert.InRange(feed.Send(100, Stuck) ?? 0, 1, 30);
        Assert.True(Assert.Single(feed.Findings).Hold);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.1)]
    [InlineData(0.4)]
    public void AThreefoldChangeOfOddsNeverHolds(double rate)
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var feed = new SimulatedFeed(seed / 2, rate);
            feed.Send(seed % 4 < 2 ? 300 : 1000);
            feed.Send(1500, item => item.WithOdds(seed % 2 == 0 ? 3 : 1 / 3.0));

            Assert.DoesNotContain(feed.Findings, finding => finding.Kind == AlertKind.BrokenFeed);
        }
    }

    [Theory]
    [InlineData(20)]
    [InlineData(200)]
    [InlineData(2000)]
    public void ADaysOutcomesSortedByOutcomeAreNotABrokenFeedButStuckDaysAre(int perDay)
    {
        FeedOrder[] orders = [FeedOrder.EventsFirst, FeedOrder.NonEventsFirst];
        double[] rates = [0.03, 0.1, 0.4];
        bool[] both = [true, false];
        foreach (var (order, rate, fromStart) in from o in orders from r in rates from s in both select (o, r, s))
        {
            var feed = new SimulatedFeed(perDay, rate, perDay) { Order = fromStart ? order : FeedOrder.AtOnce };
            feed.Send(Math.Max(600, 2 * perDay));
            feed.Order = order;
            feed.Send(Math.Max(600, 3 * perDay));
            Assert.DoesNotContain(feed.Findings, finding => finding.Kind == AlertKind.BrokenFeed);

            feed.Send(Math.Max(100, 3 * perDay), Stuck);
            Assert.Contains(feed.Findings, finding => finding.Hold);
        }
    }

    [Theory]
    [InlineData(1225)]
    [InlineData(1239)]
    public void AFirstSortedBatchDoesNotCompleteAChanceSuspicionOfInversion(int seed)
    {
        var feed = new SimulatedFeed(seed, 0.2, 2000);
        feed.Send(8000);
        feed.Order = FeedOrder.EventsFirst;

        Assert.Null(feed.Send(2000));
    }

    [Fact]
    public void AScoreThatStopsRankingAlertsOnceAtEverySite()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var feed = new SimulatedFeed(seed);
            feed.Send(1500);

            Assert.InRange(feed.Send(5000, feed.Shuffled) ?? 0, 1, 1000);
            var finding = Assert.Single(feed.Findings);
            Assert.Equal((FeedSymptom.RankingLost, AlertKind.ScoreShift, false), (finding.Symptom, finding.Kind, finding.Hold));
        }
    }

    [Fact]
    public void AFeedThatMendsAndBreaksAgainGivesASecondFinding()
    {
        var feed = new SimulatedFeed(3);
        feed.Send(1000);
        feed.Send(500, Stuck);

        Assert.Null(feed.Send(300));
        Assert.InRange(feed.Send(100, Stuck) ?? 0, 1, 25);
        Assert.Equal([true, true], feed.Findings.Select(finding => finding.Hold));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ARestartKeepsThePastOrAcceptsTheNewState(bool keepPast)
    {
        var feed = new SimulatedFeed(4);
        feed.Send(1000);
        feed.Send(400, item => item.WithOdds(200));
        Assert.True(feed.Findings[^1].Hold);

        feed.Guards.Restart(keepPast);

        Assert.Equal(keepPast, feed.Send(1000, item => item.WithOdds(200)) is not null);
    }

    [Fact]
    public void TheMessageSetsBeforeBesideAfter()
    {
        var feed = new SimulatedFeed(5);
        feed.Send(2000);
        feed.Send(25, Stuck);

        Assert.Matches(
            @"^All of the last 1\d outcomes were events\. Before, (9|10)\.?\d?% were events, and these patients would have had about \d\.",
            feed.Findings[0].Message
        );
    }

    private static FeedCase Stuck(FeedCase item) => item with { Outcome = true };
}
