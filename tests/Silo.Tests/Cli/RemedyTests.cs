using System.Globalization;
using System.Text.Json;
using RevisionGrid.Silo.Tests.Files;

namespace RevisionGrid.Silo.Tests.Cli;

/// <summary>Each remedy that a message offers is followed word for word, and must give the clean file's figures.</summary>
public sealed class RemedyTests : IDisposable
{
    private static readonly string Good = Inputs.Good;
    private static readonly string Spec = Inputs.PathOf("spec.json");
    private static readonly string[] Lines = Good.TrimEnd().Split('\n');
    private static readonly string WithoutFourth = string.Join('\n', Lines.Where((_, line) => line != 4));

    private static readonly Dictionary<string, Mistake> Mistakes = new()
    {
        ["outcomes of 1 and 2"] = new(File.ReadAllText(Inputs.PathOf("outcome-1-2.csv")), Good, "--event 2"),
        ["outcomes in words"] = new(Good.With("outcome", (_, flag) => flag == "1" ? "Died" : "alive"), Good, "--event Died"),
        ["outcomes of -1 and 1"] = new(Good.With("outcome", (_, flag) => flag == "1" ? "1" : "-1"), Good, "--event 1"),
        ["a code for no outcome"] = new(Good.WithCell("outcome", 3, "9"), Good.WithCell("outcome", 3, ""), "--missing outcome=9"),
        ["a code for no age"] = new(Good.WithCell("age", 3, "999"), Good.WithCell("age", 3, ""), "--missing age=999"),
        ["SAS's letter for no age"] = new(Good.WithCell("age", 3, "R"), Good.WithCell("age", 3, ""), "--missing age=R"),
        ["a code for no score"] = new(Good.WithCell("score", 3, "-99"), WithoutFourth, "--missing score=-99", "--skip-invalid"),
        ["a row with no score"] = new(Good.WithCell("score", 3, ""), WithoutFourth, "--skip-invalid"),
        ["percentages"] = new(Scores(risk => 100 * risk), Good, "--score-scale percent"),
        ["log-odds"] = new(Scores(risk => Math.Log(risk / (1 - risk))), Good, "--score-scale logit"),
        ["other names"] = new(Good.Replace("site,score", "hospital,risk"), Good, "--column score=risk", "--column site=hospital"),
        ["row names between commas"] = new(
            string.Join('\n', Lines.Select((line, i) => i == 0 ? line : $"{i},{line}")),
            Good,
            "--row-names yes"
        ),
        ["a zone with several meanings"] = new(Times(time => $"{time.AddHours(5.5):s} IST"), Good, "--time-zone Asia/Kolkata"),
        ["a date as a number"] = new(Times(time => $"{(time - DateTime.UnixEpoch).TotalSeconds}"), Good, "--dates unix"),
        ["a repeated id"] = new(Good + Lines[1].Replace("0.1943", "0.5"), Good, "--repeated-ids first"),
        ["ids that lost digits"] = new(Good.With("id", (_, _) => "1.23457E+11"), Good, "--column id="),
    };

    private readonly Workspace work = new();

    public static TheoryData<string> Names => [.. Mistakes.Keys];

    public void Dispose() => work.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public async Task FollowingTheRemedyGivesTheCleanFilesFigures(string name)
    {
        var mistake = Mistakes[name];
        List<string> options = ["--spec", Spec];
        foreach (var remedy in mistake.Remedies)
        {
            Assert.Contains($" {remedy}", (await Replay(mistake.Text, [.. options])).Error, StringComparison.Ordinal);
            options.AddRange(remedy.Split(' '));
        }

        AssertSameFigures(await Replay(mistake.Clean, "--spec", Spec), await Replay(mistake.Text, [.. options]));
    }

    [Theory]
    [InlineData("yes", 0.2)]
    [InlineData("no", 0.1)]
    public async Task RowNamesThatTheValuesDoNotSettleAreAskedAbout(string answer, double score)
    {
        const string Text = "n\tscore\trefit\toutcome\tnote\n1\t0.1\t0.2\t1\t1\t\n2\t0.1\t0.2\t1\t1\t";

        (await Replay(Text, "--skip-invalid")).Failed(2, $"--row-names {answer}");
        var original = (await Replay(Text, "--row-names", answer)).Json.GetProperty("original");
        Assert.Equal(-Math.Log(score), original.GetProperty("logLoss").GetDouble(), 1e-12);
    }

    [Fact]
    public async Task NoSkippingGetsPastCodedOutcomes()
    {
        var run = await work.Run("replay", Inputs.PathOf("outcome-1-2.csv"), "--skip-invalid");

        run.Failed(2, "'1' in 51 rows, '2' in 9 rows", "--event 2");
        Assert.DoesNotContain("--skip-invalid", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AColumnOfOnlyEventsPointsToAssumeNoEvent()
    {
        var path = Inputs.PathOf("events-only.csv");
        var assuming = work.Write("assuming.json", """{"assumeNoEvent": true, "outcomeWindowDays": 30}""");
        var filled = work.Write("filled.csv", File.ReadAllText(path).With("outcome", (_, flag) => flag == "" ? "0" : flag));

        var warning = (await work.Run("replay", path, "--json")).Json.GetProperty("warnings")[0].GetString();
        Assert.Matches("^No outcome is 0.*assumeNoEvent", warning);
        (await work.Run("prior", "--baseline", path)).Failed(2, "no outcome is 0", "assumeNoEvent");

        var followed = await work.Run("prior", "--baseline", path, "--spec", assuming);
        Assert.Equal(((await work.Run("prior", "--baseline", filled, "--spec", assuming)).Text, ""), (followed.Text, followed.Error));
    }

    [Fact]
    public async Task DeidentifiedYearsAreReplayedButOneMistypedYearIsNot()
    {
        var shifted = await work.Run("replay", Inputs.PathOf("shifted-dates.csv"), "--window-days", "30", "--json");

        AssertSameFigures(await Replay(Good, "--window-days", "30"), shifted);
        (await Replay(Good.WithCell("time", 3, "2150-01-01"))).Failed(2, "row 5", "in the future");
        (await Replay(Good.With("time", (_, _) => "2999-12-31"))).Failed(2, "row 2", "in the future");
    }

    [Fact]
    public async Task APercentageAtAThresholdIsFlagged()
    {
        var run = await work.Run("replay", Inputs.PathOf("threshold-tie.csv"), "--spec", Inputs.PathOf("threshold-tie.json"), "--json");

        Assert.Equal(0.75, run.Json.GetProperty("original").GetProperty("thresholds")[0].GetProperty("flagRate").GetDouble());
    }

    [Fact]
    public async Task ClampingIsAnnouncedAndLeavesTheOriginalsAuc()
    {
        var path = Inputs.PathOf("large-logits.csv");
        var scores = Workspace
            .Csv(File.ReadAllText(path))
            .ToLookup(row => row["outcome"], row => double.Parse(row["score"], CultureInfo.InvariantCulture));
        var wins = scores["1"].SelectMany(high => scores["0"].Select(low => (Math.Sign(high - low) + 1) / 2.0));

        var run = await work.Run("replay", path, "--score-scale", "logit", "--json");

        Assert.Equal(wins.Average(), run.Json.GetProperty("original").GetProperty("auc").GetProperty("value").GetDouble(), 1e-12);
        Assert.Contains("clamped", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ParquetIsReadFromStandardInputAndWrittenOutAgain()
    {
        work.Input = Inputs.Bytes("arrow-second-pages.parquet");

        AssertSameFigures(await Replay(Good), await work.Run("replay", "-", "--json", "--out", work.PathOf("out.csv")));
        Assert.StartsWith(
            ",c0000,2025-01-06 22:43:00,North,0.1943,false,63,male,-30,0.",
            work.Read("out.csv").Split('\n')[1],
            StringComparison.Ordinal
        );
    }

    private static string Scores(Func<double, double> change) =>
        Good.With("score", (_, score) => CsvText.Number(change(double.Parse(score, CultureInfo.InvariantCulture))));

    private static string Times(Func<DateTime, FormattableString> spell) =>
        Good.With("time", (_, time) => FormattableString.Invariant(spell(DateTime.Parse(time, CultureInfo.InvariantCulture))));

    private static void AssertSameFigures(CommandResult clean, CommandResult followed)
    {
        static double[] Figures(JsonElement json) =>
            [
                json.GetProperty("rows").GetDouble(),
                json.GetProperty("sites").GetDouble(),
                json.GetProperty("learned").GetDouble(),
                json.GetProperty("original").GetProperty("events").GetDouble(),
                json.GetProperty("original").GetProperty("logLoss").GetDouble(),
                json.GetProperty("revised").GetProperty("logLoss").GetDouble(),
            ];

        Assert.Equal(Figures(clean.Json), Figures(followed.Json), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    private Task<CommandResult> Replay(string text, params string[] options) =>
        work.Run(["replay", work.Write("cases.csv", text), "--json", .. options]);

    private sealed record Mistake(string Text, string Clean, params string[] Remedies);
}
