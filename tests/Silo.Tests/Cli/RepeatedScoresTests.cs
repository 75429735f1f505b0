namespace RevisionGrid.Silo.Tests.Cli;

/// <summary>The warning for a file that scores a stay many times, under a spec without episodes.</summary>
public sealed class RepeatedScoresTests : IDisposable
{
    private const string Warning = "looks like several scores for each stay";

    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("episode", "next H hours.")]
    [InlineData("Encounter ID", "--column \"episode=Encounter ID\"")]
    [InlineData("patientunitstayid", "--column episode=patientunitstayid")]
    [InlineData("MRN", "--column episode=MRN")]
    public async Task NamesAColumnThatRepeats(string column, string remedy)
    {
        var file = Hourly($"{column},site,time,score,outcome", s => $"{s.Episode[1..]},{s.Rest},{s.Outcome}", byTime: true);

        foreach (
            var command in (string[][])
                [
                    ["replay", file],
                    ["prior", "--baseline", file],
                ]
        )
        {
            Assert.Matches($"warning: .*'{column}' has 14 rows.*{Warning}.*--episodes.*{remedy}", (await work.Run(command)).Error);
        }
    }

    [Theory, InlineData(true), InlineData(false)]
    public async Task NoticesRunsOfEventsWithNoSuchColumn(bool byTime)
    {
        var file = Hourly("site,time,score,outcome", s => $"{s.Rest},{s.Outcome}", byTime);

        Assert.Matches($"warning: Events come in runs.*{Warning}.*--episodes", (await work.Run("replay", file)).Error);
    }

    [Fact]
    public async Task FollowsTheUserWhoDropsTheIdColumn()
    {
        var file = Hourly("id,site,time,score,outcome", s => $"{s.Episode},{s.Rest},{s.Outcome}", byTime: true);

        Assert.Contains("--column episode=id", (await work.Run("replay", file, "--column", "id=")).Error);
        Assert.DoesNotContain(Warning, (await work.Run("replay", file, "--repeated-ids", "first")).Error);
    }

    [Theory, InlineData("time"), InlineData("outcome"), InlineData("score")]
    public async Task IsSilentOnSeparateCasesHoweverTheyAreSorted(string sortedBy)
    {
        var random = new Random(2);
        var cases = Workspace.Csv(File.ReadAllText(Workspace.Sample("cases.csv")));
        var rows = cases
            .OrderBy(row => (row["site"], row[sortedBy]))
            .Select(row =>
                $"{string.Join(',', row.Values)},{random.Next(1, 30)},{random.Next(1, 5)},p{random.Next(2000)},{random.Next(9)}"
            );
        var file = work.Write(
            "cases.csv",
            Stays.Csv($"{string.Join(',', cases[0].Keys)},stay,visit_number,patient,admission_type_id", rows)
        );

        var run = await work.Run("replay", file);

        Assert.Contains("4,000 cases", run.Text);
        Assert.DoesNotContain(Warning, run.Error);
    }

    private string Hourly(string header, Func<Stays.Score, string> row, bool byTime) =>
        work.Write("hourly.csv", Stays.Csv(header, Stays.Scores.OrderBy(s => byTime ? s.Time : default).Select(row)));
}
