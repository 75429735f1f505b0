using System.Globalization;
using System.Text.Json;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class ReplayCommandTests : IDisposable
{
    private static readonly string Cases = Workspace.Sample("cases.csv");
    private static readonly string Spec = Workspace.Sample("spec.json");
    private static readonly string Baseline = Workspace.Sample("baseline.csv");

    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public async Task PrintsTheFiguresTheSitesAndTheVerdict()
    {
        var run = await work.Run("replay", Cases, "--spec", Spec, "--compare");

        Assert.Matches(@"(?m)^log loss +0\.441334 +0\.42\d+ ", run.Text);
        Assert.Matches(@"Sites that changed most.*\nRiverside +1,212 +349 ", run.Text);
        Assert.Matches(@"Type I, against the locked model +-\d+\.\d +-0\.\d+ +\d+\.\d\n", run.Text);
        Assert.Matches(@"(?m)^locked +0\.441334 .* worse than", run.Text);
        Assert.Matches(@"\nRevising helped on these cases: log loss fell by [\d.]+% \(95% interval [\d.]+% to [\d.]+%\)\. At", run.Text);
        Assert.Matches(@"patients flagged go from [\d,]+ to [\d,]+, and events caught from \d+ to \d+ of \d+\.\n$", run.Text);
    }

    [Fact]
    public async Task JsonAgreesWithTheRowsWritten()
    {
        var json = (await work.Run("replay", Cases, "--spec", Spec, "--json", "--out", work.PathOf("out.csv"))).Json;

        var rows = Workspace.Csv(work.Read("out.csv"));
        double Loss(Dictionary<string, string> row, string column) =>
            -Math.Log(row["outcome"] == "1" ? Number(row[column]) : 1 - Number(row[column]));
        Assert.Equal((4000, 4), (json.GetProperty("rows").GetInt32(), json.GetProperty("sites").GetInt32()));
        Assert.Equal(rows.Average(row => Loss(row, "score")), json.GetProperty("original").GetProperty("logLoss").GetDouble(), 1e-12);
        Assert.Equal(rows.Average(row => Loss(row, "revised")), json.GetProperty("revised").GetProperty("logLoss").GetDouble(), 1e-12);
        Assert.Equal(
            rows.Sum(row => Loss(row, "revised") - Loss(row, "score")),
            json.GetProperty("regret").GetProperty("typeI").GetDouble(),
            1e-6
        );
        Assert.All(json.GetProperty("bySite").EnumerateArray(), site =>
            Assert.Equal(
                rows.Where(row => row["site"] == site.GetProperty("site").GetString()).Average(row => Loss(row, "revised")),
                site.GetProperty("revised").GetProperty("logLoss").GetDouble(),
                1e-12
            )
        );
        Assert.Equal(
            json.GetProperty("learned").GetInt32(),
            json.GetProperty("bySite").EnumerateArray().Sum(site => site.GetProperty("learned").GetInt32())
        );
        Assert.Equal(JsonValueKind.Object, json.GetProperty("revised").GetProperty("pooledOeRatio").ValueKind);
        Assert.Contains(json.GetProperty("alarms").EnumerateArray(), alarm =>
            (alarm.GetProperty("site").GetString(), alarm.GetProperty("kind").GetString()) == ("St Anne's", "overPrediction")
        );
    }

    [Fact]
    public async Task RowsOutOfTimeOrderKeepTheirPlaceAndTheirRisk()
    {
        var lines = File.ReadAllLines(Cases).DistinctBy(line => line.Split(',')[1]).Take(600).ToArray();
        var shuffled = lines[1..];
        new Random(1).Shuffle(shuffled);
        work.Input = Files.Sample.Gzip(Files.Sample.Bytes(string.Join('\n', shuffled.Prepend(lines[0]))));

        var sorted = await work.Run("replay", work.Write("sorted.csv", string.Join('\n', lines)), "--json", "--out", work.PathOf("a.csv"));
        var piped = await work.Run("replay", "-", "--json", "--out", work.PathOf("b.csv"));

        Assert.Equal(sorted.Text, piped.Text);
        var written = File.ReadAllLines(work.PathOf("b.csv"));
        Assert.Equal(shuffled, written[1..].Select(line => string.Join(',', line.Split(',')[..^3])));
        Assert.Equal(File.ReadAllLines(work.PathOf("a.csv")).Order(), written.Order());
    }

    [Fact]
    public async Task OutKeepsEveryRowAtFullPrecision()
    {
        var file = work.Write("in.csv", "id;score;outcome;revised\n=a;0,2;1;x\nb;;0;y\n=a;0,2;1;z\n");
        var first = new SiteLearner(new RevisionModel(new ModelSpec { Method = RevisionMethod.Blr })).Predict([1, LogOdds.Of(0.2)]);
        var risks = CsvText.Row(first.Risk, first.Lower, first.Upper);

        var run = await work.Run(
            "replay",
            file,
            "--method",
            "blr",
            "--skip-invalid",
            "--skipped",
            work.PathOf("skipped.csv"),
            "--out",
            work.PathOf("out.csv")
        );

        Assert.Contains("1 row skipped", run.Text, StringComparison.Ordinal);
        Assert.Equal(
            $"id,score,outcome,input_revised,revised,lower,upper\n'=a,\"0,2\",1,x,{risks}\nb,,0,y,,,\n'=a,\"0,2\",1,z,{risks}\n",
            work.Read("out.csv")
        );
        Assert.Equal("3", Assert.Single(Workspace.Csv(work.Read("skipped.csv")))["row"]);
    }

    [Fact]
    public async Task FlagsOverrideTheSpec()
    {
        var file = work.Write(
            "in.csv",
            "time,score,refit,outcome\n"
                + string.Concat(Enumerable.Range(1, 28).Select(day => $"2024-02-{day},{day},{30 - day},{day % 2}\n"))
        );
        var inSpec = work.Write(
            "a.json",
            """{"method": "blr", "outcomeWindowDays": 7, "challengers": ["refit"], "scoreScale": "percent"}"""
        );
        var other = work.Write("b.json", """{"method": "marblr", "alpha": 0.5, "outcomeWindowDays": 1, "challengers": ["absent"]}""");

        var expected = await work.Run("replay", file, "--json", "--spec", inSpec);
        var flagged = await work.Run(
            "replay",
            file,
            "--json",
            "--spec",
            other,
            "--method",
            "blr",
            "--window-days",
            "7",
            "--challenger",
            "refit",
            "--score-scale",
            "percent"
        );

        Assert.Equal(expected.Text, flagged.Text);
        Assert.Equal(21, flagged.Json.GetProperty("learned").GetInt32());
    }

    [Fact]
    public async Task PriorPrintsTheSpecThatABaselineGives()
    {
        var budgeted = work.Write("spec.json", """{"method": "blr", "regretBudget": {"fraction": 0.001, "cases": 4000}}""");

        var fitted = (await work.Run("prior", "--baseline", Baseline, "--spec", budgeted)).Text;

        Assert.True(SpecJson.Parse(fitted) is { Prior.Mean.Count: 2, RegretBudget: null });
        var deployed = work.Write("fitted.json", fitted);
        Assert.Equal(
            (await work.Run("replay", Cases, "--json", "--spec", budgeted, "--baseline", Baseline)).Text,
            (await work.Run("replay", Cases, "--json", "--spec", deployed)).Text
        );
        (await work.Run("replay", Cases, "--spec", deployed, "--baseline", Baseline)).Failed(2, "prior", "baseline");
        (await work.Run("replay", Cases, "--spec", budgeted)).Failed(2, "regretBudget needs baseline data");
    }

    [Fact]
    public async Task WritesTheReport()
    {
        _ = (await work.Run("replay", Baseline, "--report", work.PathOf("report.html"))).Text;

        Assert.Matches("(?is)^<!doctype html>.*baseline.csv.*Riverside", work.Read("report.html"));
    }

    [Fact]
    public async Task DoesNotCallNoiseAnImprovement()
    {
        var right = work.Write(
            "right.csv",
            string.Join('\n', File.ReadLines(Cases).Where((line, i) => i == 0 || line.Contains("Northgate", StringComparison.Ordinal)))
        );

        Assert.Contains("no clear difference", (await work.Run("replay", right)).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task SaysWhenRevisingDidHarm()
    {
        var wrongPrior = work.Write("spec.json", """{"method": "blr", "prior": {"mean": [2, 1], "covariance": [[1e-6, 0], [0, 1e-6]]}}""");

        Assert.Contains("Revising did harm", (await work.Run("replay", Baseline, "--spec", wrongPrior)).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AFilesTextCannotDriveTheTerminal()
    {
        var refused = await work.Run("replay", work.Write("a.csv", "score,outcome\n\u001b[2J,0"));
        var shown = await work.Run("replay", work.Write("b.csv", "site,score,outcome\n[red]a\u009b,0.1,0\nb,0.2,1"));

        refused.Failed(2, @"'\u001b[2J'");
        Assert.Contains(@"[red]a\u009b", shown.Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("replay", "Required argument missing")]
    [InlineData("reply x", "no command 'reply'")]
    [InlineData("replay {cases} --jsno", "no option --jsno")]
    [InlineData("replay --jsno {cases}", "no option --jsno")]
    [InlineData("replay {cases} --method best", "one of auto, marblr, blr")]
    [InlineData("replay {cases} --window-days soon", "--window-days must be a number")]
    [InlineData("replay {cases} --column score", "ROLE=NAME")]
    [InlineData("replay {cases} --time-zone Mars", "no time zone 'Mars'")]
    [InlineData("replay {cases} --spec {cases}", "cases.csv: The spec is not valid JSON")]
    [InlineData("replay {cases} --out {cases}", "already reads or writes")]
    [InlineData("replay {cases} --out absent/out.csv", "folder does not exist")]
    [InlineData("replay absent.csv", "absent.csv: there is no such file")]
    [InlineData("replay .", "folder")]
    [InlineData("replay -", "standard input: the file is empty")]
    [InlineData("replay {cases} --out out.xlsx", "plain CSV")]
    [InlineData("prior", "--baseline")]
    [InlineData("prior --baseline {cases} --column score=risk", "no column 'risk'")]
    public async Task BadInputExitsWith2AndOneMessage(string args, string message)
    {
        var cases = work.Write("cases.csv", Files.Sample.Clean);

        var run = await work.Run([.. args.Split(' ').Select(arg => arg.Replace("{cases}", cases))]);

        run.Failed(2, message);
        Assert.Equal(("", 1), (run.Output, run.Error.Count('\n')));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
