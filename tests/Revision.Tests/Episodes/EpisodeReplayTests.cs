using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class EpisodeReplayTests
{
    private const string Window = """ "outcomeWindowDays": 1 """;
    private const string EventsOnly = Window + """, "assumeNoEvent": true """;
    private const string SixHours = EventsOnly + """, "episodes": {"horizonHours": 6} """;
    private const string WholeStay = EventsOnly + """, "episodes": {} """;

    [Theory]
    [InlineData("auto")]
    [InlineData("marblr")]
    public void EveryRowGetsTheRiskThatItWouldWithUncountedOutcomesLeftEmpty(string method)
    {
        var scores = SimulatedStays.Draw(1, 300, 30, 6, sites: 3).ToArray();
        new Random(2).Shuffle(scores);
        var plain = new CaseTable(0);
        var admitted = scores.GroupBy(s => (s.Site, s.Episode)).ToDictionary(stay => stay.Key, stay => stay.Min(s => s.Time));
        foreach (var s in scores)
        {
            var counts = (s.Time - admitted[(s.Site, s.Episode)]).TotalHours % 6 == 0 && !(s.Time >= s.Onset);
            plain.Add(s.Site, s.Time, s.Score, [], counts ? s.Onset <= s.Time.AddHours(6) : null, false);
        }

        var expected = Replay.Run(Model($"\"method\": \"{method}\", {Window}"), plain);
        var actual = Replay.Run(Model($"\"method\": \"{method}\", {SixHours}"), scores.WithEvents());

        Assert.Equal(expected.Revised, actual.Revised);
        Assert.Equal(expected.Alarms, actual.Alarms);
        Assert.Equal(expected.Learned, actual.Learned);
        Assert.InRange(actual.Learned, 1000, 1500);
        Assert.Equal(actual.Learned, actual.Outcomes.Count(outcome => outcome.HasValue));
        Assert.Equal(actual.Learned, Comparison.Run(actual).Cases);
        Assert.Equal(actual.Learned, RegretFigures.Sum(Regret.BySite(actual)).Cases);
    }

    [Fact]
    public void AScoreCountsOnceAHorizonUntilTheEvent()
    {
        var replay = Stay(SixHours, [0, 5.99, 6, 11, 13, 19, 20], eventHours: [30, 19]);

        Assert.Equal(
            [null, Uncounted.TooClose, null, Uncounted.TooClose, null, Uncounted.AfterEvent, Uncounted.AfterEvent],
            Enumerable.Range(0, 7).Select(replay.WhyUncounted)
        );
        Assert.Equal([false, null, false, null, true, null, null], replay.Outcomes[..7]);
    }

    [Theory]
    [InlineData(-5.0)]
    [InlineData(500.0)]
    [InlineData(null)]
    public void WithoutAHorizonAnyEventSettlesTheFirstScore(double? eventHour)
    {
        var replay = Stay(WholeStay, [3, 0, 50], [eventHour]);

        Assert.Equal([Uncounted.NotFirst, null, Uncounted.NotFirst], Enumerable.Range(0, 3).Select(replay.WhyUncounted));
        Assert.Equal([null, true, null], replay.Outcomes[..3]);
    }

    [Fact]
    public void WithoutEpisodesAnEventSettlesItsOwnRow() => Assert.Equal([true, false], Stay(EventsOnly, [0, 1], [-5]).Outcomes[..2]);

    [Fact]
    public void WithoutAHorizonAnOutcomeOnAnyRowIsTheStays()
    {
        var model = Model(""" "episodes": {} """);
        var table = new CaseTable(0);
        table.Add("a", null, 0.1, [], null, false, "x");
        table.Add("b", null, 0.1, [], false, false, "x");
        table.Add("a", null, 0.1, [], null, false, "X");
        table.Add("A", null, 0.1, [], true, false, " x ");
        Assert.Equal([true, false, null, null], Replay.Run(model, table).Outcomes);

        table.Add("a", null, 0.1, [], false, false, "x");
        AssertRefused("outcome", "--horizon-hours", () => Replay.Run(model, table));
    }

    [Fact]
    public void RefusesCasesThatLackWhatTheSpecNeeds()
    {
        var (unnamed, untimed) = (new CaseTable(0), new CaseTable(0));
        unnamed.Add(null, Start, 0.1, [], null, false);
        untimed.Add(null, null, 0.1, [], null, false, "x");

        AssertRefused("episode", "Add an episode column", () => Replay.Run(Model(SixHours), unnamed));
        AssertRefused("episode", "some rows", () => unnamed.Add(null, Start, 0.1, [], null, false, "x"));
        AssertRefused("time", "horizonHours", () => Replay.Run(Model(SixHours), untimed));
        AssertRefused("time", "horizonHours", () => Stay(SixHours, [0], [null]));
        AssertRefused("assumeNoEvent", "window", () => Stay(Window, [0], [1]));
    }

    [Fact]
    public void ABaselineIsFittedOnCountedScoresOnly()
    {
        var (hourly, once) = (new CaseTable(0), new CaseTable(0));
        foreach (var score in SimulatedStays.Draw(3, 200, 10, 6))
        {
            var episodes = hourly.Episodes.Count;
            hourly.Add(null, null, score.Score, [], score.Onset is not null, false, score.Episode);
            if (hourly.Episodes.Count > episodes)
            {
                once.Add(null, null, score.Score, [], score.Onset is not null, false);
            }
        }

        Assert.Equal(
            RevisionModel.FitPrior(new(), once).Prior!.Mean,
            RevisionModel.FitPrior(new() { Episodes = new() }, hourly).Prior!.Mean
        );
    }

    [Fact]
    public void ARightModelScoredFiftyTimesAStayIsJudgedAsFairlyAsOneScoredOnce()
    {
        const int Runs = 200;
        var (hourly, once, naive) = (new Judged(), new Judged(), new Judged());
        for (var seed = 0; seed < Runs; seed++)
        {
            var scores = SimulatedStays.Draw(seed, 200, 50, 6);
            hourly.Add(Replay.Run(Model(SixHours), scores.WithEvents()));

            // As many stays as there are counted scores above, since false alarms come at a rate for each outcome.
            once.Add(Replay.Run(Model(SixHours), SimulatedStays.Draw(Runs + seed, 1500, 1, 6).WithEvents()));
            if (seed < Runs / 10)
            {
                var everyScore = new CaseTable(0);
                foreach (var s in scores.Where(s => !(s.Time >= s.Onset)))
                {
                    everyScore.Add(s.Site, s.Time, s.Score, [], s.Onset <= s.Time.AddHours(6), false);
                }

                naive.Add(Replay.Run(Model(Window), everyScore));
            }
        }

        Assert.InRange(hourly.Covered, 0.91 * Runs, 0.99 * Runs);
        var chance = 2 * Math.Sqrt(hourly.Alarms + once.Alarms);
        Assert.InRange(hourly.Alarms, 0, once.Alarms + chance);
        Assert.True(naive.Covered < 0.8 * Runs / 10 && naive.Alarms > 100, $"Learning every score did no harm: {naive}");
    }

    /// <summary>One stay, and a much later one that closes its windows.</summary>
    private static ReplayResult Stay(string keys, double[] scoreHours, double?[] eventHours)
    {
        var table = new CaseTable(0);
        Array.ForEach(scoreHours, hour => table.Add(null, Start.AddHours(hour), 0.1, [], null, false, "stay"));
        table.Add(null, Start.AddDays(100), 0.1, [], null, false, "later");
        Array.ForEach(eventHours, hour => table.AddEvent(0, hour is null ? null : Start.AddHours(hour.Value)));
        return Replay.Run(Model(keys), table);
    }

    private sealed record Judged
    {
        public int Covered { get; private set; }

        public int Alarms { get; private set; }

        public void Add(ReplayResult replay)
        {
            var rows = replay.Order.Where(row => replay.Outcomes[row].HasValue).ToArray();
            var ratio = Metrics.OeRatio(new(rows.Length, rows.Count(row => replay.Outcomes[row] == true), rows.Sum(replay.Cases.Score)));
            Covered += ratio is { Lower: <= 1, Upper: >= 1 } ? 1 : 0;
            Alarms += replay.Alarms.Count;
        }
    }
}
