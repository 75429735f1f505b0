namespace RevisionGrid.Revision.Tests;

public class ScoreGuardTests
{
    private static readonly Dictionary<string, Func<double, double>> Accidents = new()
    {
        ["0.999"] = _ => 0.999,
        ["0"] = _ => 0,
        ["0.1"] = _ => 0.1,
        ["divided by 100"] = score => score / 100,
        ["divided by 10"] = score => score / 10,
        ["times 100"] = score => Math.Min(100 * score, 1),
        ["complement"] = score => 1 - score,
        ["read as log-odds"] = LogOdds.Sigmoid,
    };

    [Theory]
    [InlineData("0.999", 0.1, 35)]
    [InlineData("0", 0.1, 35)]
    [InlineData("0.1", 0.1, 35)]
    [InlineData("divided by 100", 0.1, 50)]
    [InlineData("divided by 10", 0.1, 200)]
    [InlineData("times 100", 0.003, 50)]
    [InlineData("complement", 0.1, 50)]
    [InlineData("read as log-odds", 0.1, 100)]
    public void AConstantOrAWrongScaleHoldsOnce(string accident, double rate, int within)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var feed = new SimulatedFeed(seed, rate);
            feed.Send(seed % 2 == 0 ? 140 + (10 * seed) : 2000);
            var start = feed.Now;
            feed.Send(within, Broken(accident));
            Assert.Contains(feed.Findings, found => found.Hold);

            feed.Send(1000, Broken(accident));
            var finding = Assert.Single(feed.Findings, found => found.Kind == AlertKind.BrokenFeed);
            Assert.True(finding.AboutBrokenScores);
            Assert.InRange(finding.Since, start.AddDays(-2), start);
        }
    }

    [Theory]
    [InlineData("0.999")]
    [InlineData("0.1")]
    [InlineData("divided by 100")]
    public void AnAccidentIsFoundWithin200CasesInLargeSortedFiles(string accident)
    {
        var feed = new SimulatedFeed(1, casesPerDay: 2000) { Order = FeedOrder.ByScore };
        feed.Send(10_000);

        Assert.InRange(feed.Send(6000, Broken(accident)) ?? 0, 1, 200);
        Assert.True(Assert.Single(feed.Findings).Hold);
    }

    [Theory]
    [InlineData("0.999")]
    [InlineData("divided by 100")]
    public void AnAccidentIsFoundWhenEveryCaseHasTheSameTime(string accident)
    {
        var feed = new SimulatedFeed(2);
        var time = feed.Now;
        feed.Send(1000, item => item with { Time = time });

        Assert.InRange(feed.Send(200, item => Broken(accident)(item) with { Time = time }) ?? 0, 1, 100);
        Assert.True(Assert.Single(feed.Findings).Hold);
    }

    [Fact]
    public void AScoreThatIsConstantFromTheStartAlertsAndItsMendingDoesNotHold()
    {
        var feed = new SimulatedFeed(3);

        Assert.InRange(feed.Send(500, Broken("0.1")) ?? 0, 1, 200);
        feed.Send(1000);

        Assert.Contains(feed.Findings, finding => finding.Symptom == FeedSymptom.ConstantScore);
        Assert.DoesNotContain(feed.Findings, finding => finding.Hold);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(200)]
    [InlineData(2000)]
    public void SortedFilesAndCoarseScoresNeverHold(int perDay)
    {
        FeedOrder[] orders = [FeedOrder.AtOnce, FeedOrder.ByScore, FeedOrder.ByWard];
        bool[] both = [true, false];
        foreach (var (order, coarse, fromStart) in from o in orders from c in both from s in both select (o, c, s))
        {
            var feed = new SimulatedFeed(perDay, casesPerDay: perDay) { Order = fromStart ? order : FeedOrder.AtOnce };
            feed.Send(Math.Max(1000, 4 * perDay), coarse ? feed.Coarse : null);
            feed.Order = order;
            feed.Send(Math.Max(1000, 4 * perDay), coarse ? feed.Coarse : null);

            Assert.DoesNotContain(feed.Findings, finding => finding.Hold);
        }
    }

    [Fact]
    public void ACoarseScoreThatSticksAtItsCommonestValueHolds()
    {
        var feed = new SimulatedFeed(4);
        var scores = new List<double>();
        feed.Send(1000, item =>
        {
            scores.Add(feed.Coarse(item).Score);
            return feed.Coarse(item);
        });
        var commonest = scores.CountBy(score => score).MaxBy(pair => pair.Value).Key;

        Assert.InRange(feed.Send(200, item => item with { Score = commonest }) ?? 0, 1, 60);
        Assert.True(feed.Findings[0] is { Symptom: FeedSymptom.ConstantScore, Hold: true });
    }

    [Theory]
    [InlineData(true, true, false)]
    [InlineData(true, false, true)]
    [InlineData(false, false, false)]
    [InlineData(false, true, true)]
    public void ARestartKeepsThePastOrAcceptsTheNewState(bool keepPast, bool thenMended, bool holdsAgain)
    {
        var feed = new SimulatedFeed(5);
        feed.Send(1000);
        feed.Send(200, Broken("divided by 100"));
        feed.Findings.Clear();

        feed.Guards.Restart(keepPast);
        feed.Send(200, item => (thenMended ? item : Broken("divided by 100")(item)) with { Outcome = item.Luck < item.Score / 100 });

        Assert.Equal(holdsAgain, feed.Findings.Any(finding => finding.AboutBrokenScores));
    }

    [Fact]
    public void AFeedThatMendedBeforeTheRestartKeepsItsPast()
    {
        var feed = new SimulatedFeed(6);
        feed.Send(1000);
        feed.Send(200, Broken("0"));
        feed.Send(30);

        feed.Guards.Restart(keepPast: false);

        Assert.Null(feed.Send(1000));
    }

    private static Func<FeedCase, FeedCase> Broken(string accident) => item => item with { Score = Accidents[accident](item.Score) };
}
