using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class ReplayTests
{
    private const string Window = """ "outcomeWindowDays": 10 """;

    public static TheoryData<string> Specs =>
        [
            "",
            Window + "," + AllInputs,
            Window + """, "assumeNoEvent": true, "learnFromTreated": false, "shareAcrossSites": false """,
            """ "method": "marblr", "batchSize": 3 """,
            """ "method": "blr", """ + Window,
            Hierarchical,
            Hierarchical + "," + Window + "," + AllInputs,
        ];

    [Theory, MemberData(nameof(Specs))]
    public void NoRiskDependsOnItsOwnOutcomeOrOnALaterRow(string keys)
    {
        var cases = Draw(seed: 1, 700, sites: 4);
        var whole = cases.Replayed(keys);
        foreach (var row in (int[])[0, 1, 57, 199, 200, 201, 400, 611])
        {
            var otherFuture = Draw(seed: row + 2, 700, sites: 300, shift: -2).Skip(row + 1);
            var changed = cases
                .Take(row)
                .Append(cases[row] with { Outcome = cases[row].Outcome != true })
                .Concat(otherFuture)
                .Replayed(keys);

            Assert.Equal(whole.Revised[..(row + 1)], changed.Revised[..(row + 1)]);
            Assert.Equal(whole.Upper[..(row + 1)], changed.Upper[..(row + 1)]);
            Assert.NotEqual(whole.Revised[^1], changed.Revised[^1]);
        }
    }

    [Theory, MemberData(nameof(Specs))]
    public void SitesThatApplyTheStreamsEventsGetTheReplaysRisks(string keys)
    {
        // Enough rows for the replay to hand several blocks to other threads.
        var model = Model(keys);
        var cases = Draw(seed: 2, keys.Length == 0 ? 80_000 : 3000, sites: 40);
        var sites = new ListeningSites(model, cases);
        var stream = new ReplayStream(model, sites);
        var numbers = cases.Select(c => c.Site).Distinct().Index().ToDictionary(site => site.Item, site => site.Index);

        cases.ForEach(c => stream.Add(numbers[c.Site], c.Time.Value, c.Features(model), c.Outcome, c.Treated));
        stream.Finish();

        var replay = Replay.Run(model, cases.ToTable(model));
        Assert.Equal(replay.Revised, sites.Risks);
        Assert.Equal(replay.Learned, sites.Learners.Values.Sum(learner => learner.Learned));
    }

    [Fact]
    public void RoundsComeLessOftenWithMoreSitesThanRows()
    {
        var model = Model("");
        var cases = Draw(seed: 3, 1100).Select((c, i) => c with { Site = i is > 0 and < 400 ? $"new {i}" : "first" }).ToList();
        var sites = new ListeningSites(model, cases);
        var stream = new ReplayStream(model, sites);

        foreach (var (i, c) in cases.Index())
        {
            stream.Add(i < 400 ? i : 0, c.Time.Value, c.Features(model), outcome: null, treated: false);
        }

        // Rounds fall at rows 0, 200 (201 sites), 401 (400 sites) and 801. The first site is away from row 1 until row 400.
        Assert.Equal([0, 400, 401, 801], sites.FirstSitesAdoptions);
    }

    [Fact]
    public void RowsOutOfTimeOrderGetTheRisksThatTheyWouldInOrder()
    {
        var cases = Draw(seed: 4, 900, sites: 5);
        var random = new Random(4);
        var daysShuffled = cases.Index().GroupBy(c => c.Item.Time).OrderBy(_ => random.Next()).SelectMany(day => day).ToList();

        var (sorted, shuffled) = (cases.Replayed(Window), daysShuffled.Select(c => c.Item).Replayed(Window));

        Assert.Equal(daysShuffled.Select(c => sorted.Revised[c.Index]), shuffled.Revised);
    }

    [Fact]
    public void AnOutcomeIsLearnedExactlyWhenItsWindowCloses()
    {
        var first = Draw(seed: 5, 1)[0] with { Outcome = true };

        var result = new[]
        {
            first,
            first with
            {
                Time = Start.AddDays(10).AddTicks(-1),
            },
            first with
            {
                Time = Start.AddDays(10),
            },
        }.Replayed(Window);

        Assert.Equal(result.Revised[0], result.Revised[1]);
        Assert.True(result.Revised[2] > result.Revised[1]);
        Assert.Equal(1, result.Learned);
    }

    [Fact]
    public void AFeedOfEventsAloneLearnsAsTheFullFeedDoesAndMeasuresOnlyClosedWindows()
    {
        var full = Draw(seed: 6, 400).ConvertAll(c => c with { Outcome = c.Outcome == true });

        var eventsOnly = full.Select(c => c with { Outcome = c.Outcome == true ? true : null })
            .Replayed(Window + """, "assumeNoEvent": true """);

        Assert.Equal(full.Replayed(Window).Revised, eventsOnly.Revised);
        Assert.Equal(full.Select(c => c.Time.Value.AddDays(10) <= full[^1].Time ? c.Outcome : null), eventsOnly.Outcomes);
    }

    [Fact]
    public void TreatedOutcomesCanBeNeitherLearnedNorMeasured()
    {
        var cases = Draw(seed: 7, 400);

        var (excluded, blanked) = (
            cases.Replayed(""" "learnFromTreated": false """),
            cases.Select(c => c.Treated ? c with { Outcome = null } : c).Replayed("")
        );

        Assert.Equal(blanked.Revised, excluded.Revised);
        Assert.Equal(blanked.Outcomes, excluded.Outcomes);
    }

    [Fact]
    public void ASiteThatBreaksRingsAndNamesWhen()
    {
        var broken = Draw(seed: 8, 1400, shift: 0).Take(1000).Concat(Draw(seed: 9, 1400, shift: 2.5).Skip(1000)).ToList();

        var alarm = broken.Replayed(Window).Alarms[0];

        Assert.Equal(("site 0", AlertKind.UnderPrediction, broken[alarm.Row].Time), (alarm.Site, alarm.Kind, alarm.Time));
        Assert.InRange(alarm.Row, 1000, 1060);
        Assert.InRange(alarm.SinceTime.Value, broken[940].Time.Value, broken[1020].Time.Value);
    }

    [Fact]
    public void KeepsABoundedHistoryAndReportsProgress()
    {
        var model = Model(Window);
        var progress = new Reports();

        var result = Replay.Run(model, Draw(seed: 10, 2000, sites: 2).ToTable(model), progress, historyPoints: 25);

        Assert.Equal([0, 2000], progress);
        foreach (var (history, learner) in result.Histories.Zip(result.Learners))
        {
            Assert.InRange(history.Count, 20, 27);
            Assert.Equal((0, learner.Learned), (history[0].Learned, history[^1].Learned));
            Assert.Equal(history.OrderBy(revision => revision.Time), history);
        }
    }

    [Fact]
    public void AnEmptyTableReplaysToNothing()
    {
        var result = Array.Empty<SimulatedCase>().Replayed(Window);

        Assert.Empty(result.Revised);
        Assert.Equal(0, RegretFigures.Sum(Regret.BySite(result)).Cases);
        Assert.Empty(Comparison.Run(result).Ranking);
    }

    [Fact]
    public void RefusesAWindowWithoutTimes() =>
        AssertRefused("time", "outcomeWindowDays", () => Draw(seed: 11, 5).Select(c => c with { Time = null }).Replayed(Window));

    [Fact]
    public void TheStreamRefusesRowsOutOfOrder()
    {
        var stream = new ReplayStream(Model(""), new ListeningSites(Model(""), Draw(seed: 12, 2)));
        stream.Add(0, Start, [1, 0], true, false);

        AssertRefused("time", "sorted", () => stream.Add(0, Start.AddTicks(-1), [1, 0], true, false));
    }

    private sealed class Reports : List<int>, IProgress<int>
    {
        public void Report(int value) => Add(value);
    }

    private sealed class ListeningSites(RevisionModel model, List<SimulatedCase> cases) : IReplayListener
    {
        public Dictionary<int, SiteLearner> Learners { get; } = [];

        public List<double> Risks { get; } = [];

        public List<int> FirstSitesAdoptions { get; } = [];

        public void Adopted(int site, double[] others)
        {
            Learner(site).Adopt(others);
            FirstSitesAdoptions.AddRange(site == 0 ? [Risks.Count] : []);
        }

        public void Predicted(int site, long row) => Risks.Add(Learner(site).Predict(cases[(int)row].Features(model)).Risk);

        public void Learned(int site, long row) =>
            Learner(site).Learn(cases[(int)row].Features(model), cases[(int)row].Outcome == true, cases[(int)row].Time);

        private SiteLearner Learner(int site) => Learners.TryGetValue(site, out var learner) ? learner : Learners[site] = new(model);
    }
}
