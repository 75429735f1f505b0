using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class EpisodeCommandTests(TestSilo silo) : RemoteTest(silo)
{
    private const string Hourly =
        "id,episode,site,time,score\na0,a,A,2024-01-01 00:00,0.1\na1,a,A,2024-01-01 01:00,0.2\nb0,b,A,2024-01-01 00:00,0.1";

    [Theory, InlineData("--horizon-hours", "6"), InlineData("--episodes"), InlineData("--method", "marblr")]
    public async Task ImportWithEventsGivesReplaysRisks(params string[] spec)
    {
        var byId = Stays.Onsets.Select(s => $"{s.Episode}-2,{s.Site},{Stays.Text(s.Onset.Value)}").ToList();
        byId.AddRange([byId[0], "early,A,2024-01-01", "lost,Z,2024-01-01"]);
        string[] Files(IEnumerable<string> events) =>
            [Work.Write("scores.csv", Stays.ScoresCsv), "--events", Work.Write("events.csv", Stays.Csv("id,site,time", events))];
        string[] options = ["--window-days", "1", .. spec];

        var run = await Remote(["import", .. Files(byId), .. options]);

        Assert.Contains("3,360 cases at 2 sites", run.Text);
        Assert.Matches(@"No case matches 2 of the .*'early' at 'A'.*keeps those at a site of the history \(1\)", run.Error);
        await AssertReplaysRisks([.. Files(byId), .. options]);
        Assert.Equal(1, (await Silo.Admin.Get<SiteStatus>($"{Route}/sites/A")).UnmatchedEvents);

        // The same events in another order are a rerun, and one fewer is another history.
        _ = (await Remote(["import", .. Files(Enumerable.Reverse(byId))])).Text;
        Assert.Equal(2, (await Remote(["import", .. Files(byId.Skip(2))])).Exit);
    }

    [Fact]
    public async Task ImportTakesAStaysOutcomeFromItsLastRow()
    {
        var rows = Stays.Scores.Select(s => $"{s.Id},{s.Episode},{s.Rest},{(s.Hour == Stays.ScoresEach - 1 ? s.Onset is not null : null)}");
        string[] arguments = [Work.Write("scores.csv", Stays.Csv("id,episode,site,time,score,outcome", rows)), "--episodes"];

        Assert.Contains("In 240 episodes, 240 scores can be learned", (await Remote(["import", .. arguments])).Error);

        await AssertReplaysRisks(arguments);
        Assert.Equal(120, (await Silo.Admin.Get<SiteStatus>($"{Route}/sites/A")).Learned);
    }

    [Fact]
    public async Task AHistoryWithoutEpisodesKeepsItsFingerprint()
    {
        using var file = await InputFile.Open(Work.Write("cases.csv", "id,site,time,score,outcome\na,A,2024-01-01,0.25,1"));
        var history = CaseHistory.Read(file, new RevisionModel(new()), new(), new() { KeepIds = true });
        var fingerprint = "";

        await HistoryImport.Send(
            history,
            chunk =>
            {
                fingerprint = chunk.Fingerprint;
                return Task.FromResult(new ImportProgress { Done = true });
            },
            stop: TestContext.Current.CancellationToken
        );

        Assert.Equal("44fdd04744439ccafe69d20c92d3e2be4abc276403fbd9489e11eb1e21ab3140", fingerprint);
    }

    [Fact]
    public async Task EventsAreSentBeforeOrAfterTheirScores()
    {
        await Define("""{"episodes": {"horizonHours": 6}, "outcomeWindowDays": 36500, "assumeNoEvent": true}""");
        var events = Work.Write("events.csv", "episode,id,site,time\na,,A,2024-01-01 03:00\n,c0,A,2024-01-01 02:00");

        (await Remote("predict", Work.Write("plain.csv", "id,site,time,score\n1,A,2024-01-01,0.1"))).Failed(2, "no column 'episode'");
        _ = (await Remote("predict", Work.Write("scores.csv", Hourly))).Text;
        Assert.Contains("would get 2 events at 1 site", (await Remote("events", events, "--dry-run")).Text);
        var run = await Remote("events", events, "--out", Work.PathOf("out.csv"));

        Assert.Equal("Sent 2 events: 1 matched, 1 unmatched, 0 duplicate, 0 refused.\n", run.Text);
        Assert.Contains("No case matches 1 event yet: 'c0' at 'A' (row 3)", run.Error);
        Assert.Equal("site,episode,id,status,corrected,error\nA,,c0,unmatched,0,\nA,a,,matched,0,\n", Work.Read("out.csv"));
        Assert.Contains("2 duplicate", (await Remote("events", events)).Text);

        _ = (await Remote("predict", Work.Write("later.csv", "id,episode,site,time,score\nc0,c,A,2024-01-01 00:00,0.1"))).Text;
        var outcomes = Workspace.Csv((await Remote("export")).Text).ToDictionary(row => row["id"], row => row["outcome"]);
        Assert.Equal(("1", "", "1"), (outcomes["a0"], outcomes["b0"], outcomes["c0"]));
    }

    [Fact]
    public async Task EventsThatCannotBeTakenAreRefusedBeforeAnyIsSent()
    {
        await Define("""{"episodes": {"horizonHours": 6}, "outcomeWindowDays": 1, "assumeNoEvent": true}""");
        Task<CommandResult> Send(string text) => Remote("events", Work.Write("events.csv", text));

        (await Send("episode,site\na,A")).Failed(2, "no column 'time'");
        (await Send("episode,hospital,time\na,A,2024-01-01")).Failed(2, "--column site=hospital");
        (await Send("episode,site,time\na,A,2024-01-01\nb,,2024-01-01")).Failed(2, "row 3", "no site");
        (await Send("episode,site,time,withdrawn\na,A,2024-01-01,false\nb,A,2024-01-01,true")).Failed(2, "row 3", "cannot withdraw");

        Assert.Contains("1 unmatched, 0 duplicate", (await Send("episode,site,time\na,A,2024-01-01")).Text);
    }

    [Fact]
    public async Task OneOutcomeByEpisodeSettlesTheStay()
    {
        await Define("""{"episodes": {}}""");
        _ = (await Remote("predict", Work.Write("scores.csv", Hourly))).Text;
        var outcomes = Work.Write("outcomes.csv", "id,episode,site,outcome\na1,a,A,1\nb0,,A,0\n,c,A,0");

        var run = await Remote("outcomes", outcomes, "--out", Work.PathOf("out.csv"), "--skip-invalid");

        Assert.Contains("2 learned, 0 held, 0 excluded, 0 duplicate, 1 refused", run.Text);
        Assert.Equal(
            ["a learned", " learned", "c refused"],
            Workspace.Csv(Work.Read("out.csv")).Select(r => $"{r["episode"]} {r["status"]}")
        );
        Assert.Contains("1 duplicate", (await Remote("outcomes", Work.Write("again.csv", "episode,site,outcome\na,A,1"))).Text);
        (await Remote("events", outcomes)).Failed(2, "assumeNoEvent");
    }

    private async Task Define(string spec) => _ = await Silo.Admin.Put(Route, SpecJson.Parse(spec));

    private async Task AssertReplaysRisks(string[] arguments)
    {
        _ = (await Work.Run(["replay", .. arguments, "--out", Work.PathOf("replay.csv")])).Text;
        static IEnumerable<string> Risks(string csv) =>
            Workspace.Csv(csv).Select(row => $"{row["site"]} {row["id"]} {row["revised"]}").Order(StringComparer.Ordinal);

        Assert.Equal(Risks(Work.Read("replay.csv")), Risks((await Remote("export")).Text));
        Assert.True((await Remote("verify", "--json")).Json.GetProperty("ok").GetBoolean());
    }
}
