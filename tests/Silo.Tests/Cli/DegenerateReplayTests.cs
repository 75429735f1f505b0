using System.Globalization;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class DegenerateReplayTests : IDisposable
{
    private readonly Workspace work = new();

    public static TheoryData<string> Kinds => [.. Degenerate.Kinds.Keys];

    public void Dispose() => work.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task AnOddSiteSpoilsNoPooledFigure(string kind)
    {
        var json = (await Replay(Degenerate.File(kind, withOrdinarySites: true), "--json")).Json;

        Degenerate.AssertFigures(json.GetProperty("bySite")[0].GetProperty("original"), Degenerate.Kinds[kind].Undefined);
        Degenerate.AssertPooled(json.GetProperty("original"));
        Degenerate.AssertPooled(json.GetProperty("revised"));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task AnOddFileGivesFiniteRisksAndReadableText(string kind)
    {
        foreach (var method in (string[])["auto", "marblr"])
        {
            var text = (
                await Replay(
                    Degenerate.File(kind, withOrdinarySites: false),
                    "--compare",
                    "--method",
                    method,
                    "--out",
                    work.PathOf("out.csv")
                )
            ).Text;

            Assert.DoesNotMatch("NaN|Infinity|∞", text);
            Assert.Equal(Degenerate.Kinds[kind].Undefined.Length > 0, text.Contains("\nn/a: ", StringComparison.Ordinal));
            Assert.All(Workspace.Csv(work.Read("out.csv")), row =>
                Assert.InRange(double.Parse(row["revised"], CultureInfo.InvariantCulture), 1e-9, 1 - 1e-9)
            );
        }
    }

    [Fact]
    public async Task CertainScoresAreKeptWithAWarning()
    {
        var run = await Replay(Degenerate.File("certain and wrong", withOrdinarySites: false), "--json");

        Assert.Equal(42, run.Json.GetProperty("original").GetProperty("cases").GetInt32());
        Assert.Matches(
            "exactly 0 or 1 in 2 rows.*2 with the opposite outcome.*scoreFloor",
            run.Json.GetProperty("warnings")[0].GetString()
        );
        Assert.Matches("^warning: .*scoreFloor", run.Error);
    }

    [Fact]
    public async Task SmallPercentagesAreNotTakenForProbabilities()
    {
        var run = await Replay("score,outcome,group\n0.5,0,a\n0.5,1,a", "--json", "--score-scale", "percent");

        Assert.Equal(100, run.Json.GetProperty("original").GetProperty("oeRatio").GetProperty("value").GetDouble(), 1e-9);
        Assert.Contains("no risk is above 1%", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ANewLevelIsRevisedAsAMissingOne()
    {
        var history = Degenerate.File("no events", withOrdinarySites: true);

        var unknown = await Replay($"{history}new,odd,2024-03-01,c,0.2,1");
        var missing = await Replay($"{history}new,odd,2024-03-01,,0.2,1");

        Assert.Equal(missing.Text, unknown.Text);
        Assert.Contains("unknown level in 1 row (row 162): 'c'", unknown.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task CasesWithNoOutcomesAreRevisedButNotJudged()
    {
        const string File = "score,outcome,group\n0.2,,a";

        Assert.Contains("No case has an outcome", (await Replay(File, "--compare")).Text, StringComparison.Ordinal);
        Degenerate.AssertFigures((await Replay(File, "--json")).Json.GetProperty("revised"), Degenerate.Figures);
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("score,outcome,group\n", "no cases")]
    public async Task AFileWithNoCasesIsRefused(string content, string message) => (await Replay(content)).Failed(2, "cases.csv", message);

    private Task<CommandResult> Replay(string content, params string[] args) =>
        work.Run(["replay", work.Write("cases.csv", content), "--spec", work.Write("spec.json", Degenerate.Spec), .. args]);
}
