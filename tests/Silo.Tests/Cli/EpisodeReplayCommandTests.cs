namespace RevisionGrid.Silo.Tests.Cli;

public sealed class EpisodeReplayCommandTests : IDisposable
{
    private const string TwoCases = "id,site,time,score\n1,A,2024-01-01,0.1\n2,A,2024-01-02,0.1\n2,B,2024-01-02,0.1\n9,A,2024-03-01,0.1";

    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public async Task GivesTheRisksOfTheSameFileWithUncountedOutcomesLeftEmpty()
    {
        var plain = Stays.Csv("site,time,score,outcome", Stays.Scores.Select(s => $"{s.Rest},{(s.Counts ? s.Outcome : null)}"));
        _ = (await work.Run("replay", work.Write("plain.csv", plain), "--window-days", "1", "--out", work.PathOf("expected.csv"))).Text;

        var run = await Replay(Stays.ScoresCsv, Stays.EventsCsv, "--horizon-hours", "6", "--out", work.PathOf("out.csv"));

        var rows = Workspace.Csv(work.Read("out.csv"));
        Assert.Equal(Workspace.Csv(work.Read("expected.csv")).Select(row => row["revised"]), rows.Select(row => row["revised"]));
        Assert.Equal(Stays.Scores.Select(s => s.Counts ? "1" : "0"), rows.Select(row => row["counted"]));
        Assert.Equal(Stays.Scores.Select(s => !s.IsAtRisk), rows.Select(row => row["uncounted"] == "afterEvent"));
        Assert.Contains($"In 240 episodes, {Stays.Scores.Count(s => s.Counts)} scores counted", run.Text);
        Assert.Equal("note: --events turns on assumeNoEvent: a case with no event when its window closes counts as 0.\n", run.Error);
    }

    [Fact]
    public async Task ScoresWithoutOutcomesLeadToTheTableOfEvents() =>
        (await work.Run("replay", work.Write("scores.csv", Stays.ScoresCsv))).Failed(2, "no column 'outcome'", "add --events FILE");

    [Fact]
    public async Task GivesWardFiguresInTheTextTheJsonAndTheReport()
    {
        var flagged = Stays.Scores.Where(s => s.IsAtRisk && s.Risk >= 0.1).DistinctBy(s => (s.Site, s.Episode)).ToArray();
        var caught = flagged.Count(s => s.Onset is not null);
        string[] spec = ["--spec", work.Write("spec.json", Stays.Spec)];

        var text = (await Replay(Stays.ScoresCsv, Stays.EventsCsv, [.. spec, "--report", work.PathOf("report.html")])).Text;
        var findings = (await Replay(Stays.ScoresCsv, Stays.EventsCsv, [.. spec, "--json"])).Json;
        var json = findings.GetProperty("episodes");

        var original = json.GetProperty("ward").GetProperty("thresholds")[0].GetProperty("original");
        Assert.Equal(flagged.Length, original.GetProperty("staysFlagged").GetInt32());
        Assert.Equal(caught, original.GetProperty("eventsCaught").GetInt32());
        Assert.Equal(Stays.Scores.Count(s => !s.IsAtRisk), json.GetProperty("uncounted").GetProperty("afterEvent").GetInt32());
        Assert.Equal(
            Stays.Scores.Where(s => s.IsAtRisk).Average(s => -Math.Log(s.Outcome == 1 ? s.Risk : 1 - s.Risk)),
            findings.GetProperty("allScores").GetProperty("original").GetProperty("logLoss").GetDouble(),
            1e-12
        );
        Assert.Matches($@"10% +original +{flagged.Length} +{caught} ", text);
        Assert.Matches($@"(?s)By stay, at each threshold.*?>\s*{flagged.Length}\s*<.*?>\s*{caught}\s*<", work.Read("report.html"));
        Assert.Contains("the risk of an event within 6 hours", work.Read("report.html"));
    }

    [Fact]
    public async Task WithoutAHorizonTheOnlyIdMayNameTheStay()
    {
        var scores = Stays.Csv("id,site,time,score", Stays.Scores.Select(s => $"{s.Episode},{s.Rest}"));
        var events = Stays.Csv("site,id", Stays.Onsets.Select(s => $"{s.Site},{s.Episode}"));

        (await Replay(scores, events)).Failed(2, "--episodes", "--horizon-hours", "--column episode=id");
        var run = await Replay(scores, events, "--episodes", "--column", "episode=id");

        Assert.Matches(
            $@"240 scores counted, with {Stays.Onsets.Count()} events: the first of each\.\s+What\s+is\s+learned\s+from\s+first\s+scores",
            run.Text
        );
    }

    [Fact]
    public async Task AnEventByIdBelongsToThatCasesEpisode()
    {
        var byId = Stays.Csv("id,ward,onset", Stays.Onsets.Select(s => $"{s.Episode}-3,{s.Site},{Stays.Text(s.Onset.Value)}"));
        string[] horizon = ["--horizon-hours", "6"];

        (await Replay(Stays.ScoresCsv, byId, horizon)).Failed(2, "events.csv", "no column 'time'", "--events-column time=");
        var run = await Replay(Stays.ScoresCsv, byId, [.. horizon, "--events-column", "time=onset", "--events-column", "site=ward"]);

        Assert.Equal((await Replay(Stays.ScoresCsv, Stays.EventsCsv, horizon)).Text, run.Text);
    }

    [Theory]
    [InlineData("id\n1\n1.0", 1, 0)]
    [InlineData("id,site\n1,a\n2,B\n1,B\n7,A", 2, 2)]
    [InlineData("id,site,outcome\n1,A,0\n2,A,1\n2,B,", 1, 0)]
    [InlineData("{\"id\": 1, \"time\": \"2023-01-01\"}", 1, 0)]
    [InlineData("id", 0, 0)]
    public async Task MatchesEventsByIdAndCountsThoseThatMatchNothing(string events, int found, int unmatched)
    {
        var run = await Replay(TwoCases, events, "--json");

        var original = run.Json.GetProperty("original");
        Assert.Equal((3, found), (original.GetProperty("cases").GetInt32(), original.GetProperty("events").GetInt32()));
        Assert.Equal(unmatched, run.Json.GetProperty("eventsUnmatched").GetInt32());
        Assert.Equal(unmatched > 0, run.Error.Contains("No case matches 2 of the 4 events") && run.Error.Contains("'7' at 'a' (row 5)"));
    }

    [Theory]
    [InlineData("id\n2", "events.csv, row 2", "at the sites 'A', 'B'")]
    [InlineData("id\nx1\nx2", "no event matches a case", "'x1' (row 2)")]
    [InlineData("episode\n1", "by episode", "--episodes")]
    [InlineData("id,died\n1,0\n9,1", "no column 'outcome'", "--events-column outcome=died")]
    [InlineData("id,time\n1,soon", "row 2, column 'time'", "not a date")]
    public async Task RefusesEventsThatItWouldHaveToGuessAt(string events, string cause, string detail) =>
        (await Replay(TwoCases, events)).Failed(2, cause, detail);

    [Fact]
    public async Task RefusesAHorizonWithoutTimesOrALongEnoughWindow()
    {
        var untimed = work.Write("untimed.csv", "episode,score,outcome\na,0.1,0");

        (await work.Run("replay", untimed, "--horizon-hours", "6", "--window-days", "1")).Failed(2, "no column 'time'");
        (await work.Run("replay", untimed, "--horizon-hours", "6")).Failed(2, "shorter than the horizon");
        (await work.Run("replay", untimed, "--events", untimed)).Failed(2, "--window-days");
        (await work.Run("replay", untimed, "--column", "episode=episode")).Failed(2, "--episodes");
        (await Replay(Stays.ScoresCsv, "episode,site,time\ne1,A,", "--horizon-hours", "6")).Failed(2, "row 2", "the event has no time");
    }

    [Fact]
    public async Task WarnsOfEventsWhoseTimesMissTheirScores()
    {
        var late = Stays.Csv("episode,site,time", Stays.Onsets.Select(s => $"{s.Episode},{s.Site},{Stays.Text(s.Time.AddDays(3))}"));

        Assert.Contains("no counted score falls within the horizon", (await Replay(Stays.ScoresCsv, late, "--horizon-hours", "6")).Error);
    }

    private Task<CommandResult> Replay(string scores, string events, params string[] more) =>
        work.Run(["replay", work.Write("scores.csv", scores), "--events", work.Write("events.csv", events), "--window-days", "1", .. more]);
}
