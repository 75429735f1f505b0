using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class ImportCommandTests(TestSilo silo) : RemoteTest(silo)
{
    [Theory]
    [InlineData(
        """{"outcomeWindowDays": 30, "variables": [{"name": "age", "center": 68, "scale": 14}, {"name": "sex", "levels": ["female"], "use": "recalibrate"}]}"""
    )]
    [InlineData("""{"method": "marblr", "batchSize": 7}""")]
    public async Task GivesReplaysRisksAndFiguresAlsoAfterARestart(string specText)
    {
        var lines = File.ReadAllLines(Cases)[..1500];
        new Random(1).Shuffle(lines.AsSpan(1));
        var (file, spec) = (Work.Write("cases.csv", string.Join('\n', lines)), Work.Write("spec.json", specText));

        Assert.Contains("1,499 cases at 4 sites", (await Remote("import", file, "--spec", spec)).Text, StringComparison.Ordinal);

        await AssertSameAsReplay(file, spec);
        await Silo.Restart();
        await AssertSameAsReplay(file, spec);
        Assert.Contains("1,499 served risks at 4 sites", (await Remote("verify")).Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(SiteMode.Live, "will serve live", new string[0])]
    [InlineData(SiteMode.Shadow, "will serve in shadow", new[] { "--mode", "shadow" })]
    public async Task SaysWhatTheSitesWillServeAndIsSafeToRerun(SiteMode mode, string said, string[] flags)
    {
        var file = Work.Write("cases.csv", Files.Sample.Clean);

        Assert.Contains(said, (await Remote(["import", file, .. flags])).Error, StringComparison.Ordinal);

        _ = (await Remote(["import", file, .. flags])).Text;
        Assert.Equal([mode, mode], (await Silo.Admin.Get<ModelDetails>(Route)).Sites.Select(site => site.Mode));
    }

    [Fact]
    public async Task AnInterruptedImportRerunsSafely()
    {
        var lines = File.ReadAllLines(Cases);
        var file = Work.Write(
            "cases.csv",
            string.Join('\n', [lines[0], .. "abc".SelectMany(copy => lines[1..3500].Select(line => copy + line))])
        );
        await using var server = Through = await FaultyServer.Start(Silo, "/imports", async (request, http, deliver) =>
        {
            if (request is 2 or 3)
            {
                // The first run loses its second chunk. The rerun's first chunk is stored, but its answer is lost.
                await (request == 3 ? deliver() : Task.CompletedTask);
                http.Abort();
            }

            return request is 2 or 3;
        });

        (await Remote("import", file, "--spec", Spec, "--retry-seconds", "0")).Failed(1, "safe to run the same command again");
        await Silo.Restart();
        Assert.True((await Silo.Admin.Get<ModelDetails>(Route)).Importing);
        Assert.Contains("Retrying", (await Remote("import", file)).Error, StringComparison.Ordinal);

        await AssertSameAsReplay(file, Spec);
        Assert.True((await Remote("verify", "--json")).Json.GetProperty("ok").GetBoolean());
    }

    [Fact]
    public async Task StartsAgainWhenTheServerHasLostItsPlace()
    {
        var file = Work.Write("cases.csv", Files.Sample.Clean);
        await using var server = Through = await FaultyServer.Start(Silo, "/imports", async (request, http, _) =>
        {
            await (request == 1 ? http.Response.WriteAsync("""{"rows": 0, "done": false}""") : Task.CompletedTask);
            return request == 1;
        });

        _ = (await Remote("import", file)).Text;

        Assert.Equal(3, Workspace.Csv((await Remote("export")).Text).Count);
    }

    [Fact]
    public async Task TheSameHistoryInAnotherFormatIsARerunAndAnotherHistoryIsRefused()
    {
        _ = (await Remote("import", Work.Write("a.csv", Files.Sample.Clean), "--spec", Spec)).Text;
        var before = (await Remote("export")).Text;
        Work.Input = Files.Workbook.Of(("Cases", Files.Workbook.CleanRows));

        _ = (await Remote("import", "-")).Text;
        (await Remote("import", Work.Write("b.csv", Files.Sample.Clean.Replace("0.4", "0.5")))).Failed(2, "cases");
        (await Remote("import", Work.PathOf("a.csv"), "--method", "blr")).Failed(2, "spec");

        Assert.Equal(before, (await Remote("export")).Text);
    }

    [Fact]
    public async Task ABadRowLeavesNoModelBehind()
    {
        (await Remote("import", Work.Write("a.csv", "score,outcome\n0.1,0\n37,1"))).Failed(2, "row 3");

        Assert.Equal(System.Net.HttpStatusCode.NotFound, (await Silo.Admin.Get(Route)).Status);
    }

    [Fact]
    public async Task AFileOfScoresAndOutcomesAloneImports()
    {
        var file = Work.Write("a.csv", "score,outcome\n0.1,0\n0.3,1\n0.3,1\n0.2,");
        _ = (await Work.Run("replay", file, "--out", Work.PathOf("out.csv"))).Text;

        _ = (await Remote("import", file)).Text;

        var exported = Workspace.Csv((await Remote("export")).Text);
        Assert.Equal(["all/row-1", "all/row-2", "all/row-3", "all/row-4"], exported.Select(row => $"{row["site"]}/{row["id"]}"));
        Assert.Equal(Workspace.Csv(Work.Read("out.csv")).Select(row => row["revised"]), exported.Select(row => row["revised"]));
    }

    private async Task AssertSameAsReplay(string file, string spec)
    {
        var replay = (await Work.Run("replay", file, "--spec", spec, "--json", "--out", Work.PathOf("replay.csv"))).Json;
        _ = (await Remote("export", "--out", Work.PathOf("export.csv"))).Text;
        IEnumerable<string> Risks(string name) =>
            Workspace
                .Csv(Work.Read(name))
                .Select(row => $"{row["id"]} {row["revised"]} {row["lower"]} {row["upper"]}")
                .Order(StringComparer.Ordinal);
        Assert.Equal(Risks("replay.csv"), Risks("export.csv"));

        var metrics = (await Silo.Admin.Get($"{Route}/metrics")).Json;
        foreach (var series in (string[])["original", "revised"])
        {
            foreach (
                var (figure, tolerance) in ((string, double)[])
                    [
                        ("cases", 0),
                        ("logLoss", 1e-9),
                        ("oeRatio", 1e-9),
                        ("pooledOeRatio", 1e-6),
                        ("auc", 0.005),
                        ("slope", 0.005),
                        ("intercept", 0.005),
                    ]
            )
            {
                Assert.Equal(
                    Value(replay.GetProperty(series).GetProperty(figure)),
                    Value(metrics.GetProperty(series).GetProperty(figure)),
                    tolerance
                );
            }
        }

        static double Value(JsonElement figure) =>
            (figure.ValueKind == JsonValueKind.Object ? figure.GetProperty("value") : figure).GetDouble();
    }
}
