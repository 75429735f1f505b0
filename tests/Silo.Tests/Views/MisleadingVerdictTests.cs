using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Dashboard.Pages;
using RevisionGrid.Dashboard.Reports;
using RevisionGrid.Dashboard.Sections;
using RevisionGrid.Dashboard.Views;
using RevisionGrid.Figures;
using RevisionGrid.Revision;
using RevisionGrid.Silo.Tests.Cli;
using RevisionGrid.Silo.Tests.Files;

namespace RevisionGrid.Silo.Tests.Views;

/// <summary>Simulated files whose figures are right, but from which a headline could lead to the wrong decision.</summary>
public sealed class MisleadingVerdictTests(TestSilo silo) : RemoteTest(silo)
{
    private const string Green = "class=\"(answer|standing|cell) good";

    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly Caller Viewer = new()
    {
        Tenant = TestSilo.Tenant,
        Id = "viewer",
        Name = "Viewer",
        Role = Role.Viewer,
    };

    private IFigures Figures => Silo.Services.GetRequiredService<IFigures>();

    [Theory]
    [InlineData("useless-score.csv", Ranking.NearChance, "The score does not rank patients", "Does not rank patients")]
    [InlineData("reversed-score.csv", Ranking.Reversed, "The score or the outcome looks reversed", "Looks reversed")]
    public async Task AScoreThatRanksNobodyIsTheFirstThingSaidAndNothingIsGreen(string name, Ranking ranking, string said, string shown)
    {
        string[] file = [Inputs.PathOf(name), "--window-days", "30"];
        var verdict = (await Work.Run(["replay", .. file, "--json", "--report", Work.PathOf("report.html")])).Json.GetProperty("verdict");
        _ = (await Remote(["import", .. file])).Text;
        var overview = await SettledOverview();
        var answered = (await Silo.Admin.Get<ModelOverview[]>("overview")).Single(model => model.Model == Model);

        Assert.StartsWith(said, verdict.GetString());
        Assert.DoesNotContain("helped", verdict.GetString());
        Assert.Equal(ranking, answered.Discrimination.Ranking);
        Assert.All(overview.Sites, site => Assert.True(site.NeedsAttention));
        string[] pages =
        [
            Work.Read("report.html"),
            await ReportFile.Html(await Figures.Report(Viewer, new(Model))),
            await Html.Of<Answers>(nameof(Answers.Overview), overview),
            await Html.Of<OrganisationAnswers>(nameof(OrganisationAnswers.Models), new[] { overview }),
            await Html.Of<GridCell>(nameof(GridCell.Card), overview.All),
        ];
        Assert.All(pages, html =>
        {
            Assert.DoesNotMatch(Green, html);
            Assert.EndsWith(shown, Regex.Match(html, "(answer-text\">|</svg>)([^<]+)").Groups[2].Value, StringComparison.OrdinalIgnoreCase);
        });
    }

    [Fact]
    public async Task FewerEventsCaughtAreSaidBesideTheGain()
    {
        var file = Work.Write("cases.csv", Csv(Simulate(3000, error: -1)));
        var spec = Work.Write("spec.json", """{"thresholds": [0.3]}""");
        var json = (await Work.Run("replay", file, "--spec", spec, "--json", "--report", Work.PathOf("report.html"))).Json;
        _ = (await Remote("import", file, "--spec", spec)).Text;
        var (before, after) = (await Silo.Admin.Get<ModelVerdict>($"{Route}/verdict")).Thresholds is [var at]
            ? (at.Original, at.Revised)
            : default;

        Assert.Equal(Simulate(3000, error: -1).Count(row => row.Score >= 0.3 && row.Outcome), before.Caught);
        Assert.True(2 * after.Caught < before.Caught);
        Assert.Contains(
            $"At 30%, patients flagged go from {before.Flagged} to {after.Flagged}, "
                + $"and events caught from {before.Caught} to {after.Caught} of",
            json.GetProperty("verdict").GetString()
        );
        Assert.All(
            [WebUtility.HtmlDecode(Work.Read("report.html")), await Html.Of<Answers>(nameof(Answers.Overview), await SettledOverview())],
            html =>
            {
                Assert.Matches("answer warning\">\\s*<h2>[^<]*</h2>\\s*<p class=\"answer-text\">Less error, but fewer events caught", html);
                Assert.Contains($"{before.Flagged} → {after.Flagged}", html);
                Assert.Contains($"{before.Caught} → {after.Caught}", html);
            }
        );
    }

    [Fact]
    public async Task ImportedHistoryIsCalledReplayedAndLiveMonthsServed()
    {
        _ = (await Remote("import", Work.Write("cases.csv", Csv(Simulate(3000, error: 0.6))))).Text;
        var imported = await SettledOverview();
        var report = await ReportFile.Html(await Figures.Report(Viewer, new(Model)));
        await Silo.Admin.Feed(Route, SimulatedCases.Make(1, 40));
        await Silo.Admin.Get(Route);
        var mixed = await Figures.Overview(Viewer, new(Model, From: "2025-01"));
        var live = await Figures.Overview(Viewer, new(Model, From: "2026-01"));

        Assert.Equal((Standing.TooLow, true), (imported.All.Original, imported.All.IsRight));
        Assert.DoesNotMatch("(?i)served|correct", await Html.Of<Answers>(nameof(Answers.Overview), imported));
        Assert.DoesNotMatch("(?i)served|correct", await Html.Of<GridCell>(nameof(GridCell.Card), imported.All));
        Assert.Contains("Replayed history.", report);
        Assert.DoesNotMatch(
            "(?i)\\bserved",
            report[report.IndexOf("<main", StringComparison.Ordinal)..report.IndexOf("Policy in force", StringComparison.Ordinal)]
        );
        Assert.Equal("Replayed history up to May 2025", Phrases.Replayed(mixed.All));
        Assert.Equal((Provenance.Mixed, Provenance.Served), (mixed.All.Series.Provenance, live.All.Series.Provenance));
        Assert.Contains("Are the served risks right?", await Html.Of<Answers>(nameof(Answers.Overview), live));
        Assert.Equal(Start.AddMonths(5), (await Silo.Admin.Get<ModelVerdict>($"{Route}/verdict")).ReplayedUntil);
        Assert.Equal(
            Start.AddMonths(2),
            (await Silo.Admin.Get<ModelVerdict>($"{Route}/verdict?from=2025-02-03&to=2025-02-09")).ReplayedUntil
        );
        Assert.Null((await Silo.Admin.Get<ModelVerdict>($"{Route}/verdict?from=2026-01-01")).ReplayedUntil);
    }

    [Theory]
    [InlineData("whole file")]
    [InlineData("equal times")]
    [InlineData("each site")]
    [InlineData("in parts")]
    public async Task RowsSortedByOutcomeGetNoVerdictUntilTheyAreShuffled(string sorted)
    {
        var rows = Simulate(2000, error: 0);
        var text = sorted switch
        {
            "whole file" => File.ReadAllText(Inputs.PathOf("sorted-by-outcome.csv")),
            "equal times" => Csv(
                rows.Select(row => row with { Time = Start.AddMonths(row.Time.Value.Month) }).OrderBy(row => !row.Outcome)
            ),
            "each site" => Csv(
                rows.Select((row, i) => row with { Time = null, Site = $"{i % 50}" }).OrderBy(row => (row.Site, row.Outcome))
            ),
            _ => Csv(rows.OrderBy(row => (row.Time.Value.Month, row.Outcome)).Select(row => row with { Time = null })),
        };
        var file = Work.Write("cases.csv", text);

        var refused = (await Work.Run("replay", file, "--json", "--compare", "--report", Work.PathOf("report.html"))).Json;
        var shuffled = await Work.Run("replay", file, "--json", "--shuffle-ties");

        Assert.Matches("^No verdict. The rows are ordered by outcome.*--shuffle-ties", refused.GetProperty("verdict").GetString());
        Assert.Equal("withheld", refused.GetProperty("benefit").GetProperty("effect").GetString());
        Assert.Equal(0, refused.GetProperty("comparison").GetProperty("ranking").GetArrayLength());
        Assert.Contains("answer-text\">No verdict<", Work.Read("report.html"));
        Assert.DoesNotMatch(Green, Work.Read("report.html"));
        Assert.InRange(shuffled.Json.GetProperty("benefit").GetProperty("saving").GetProperty("value").GetDouble(), -0.02, 0.01);
        Assert.Equal(shuffled.Text, (await Work.Run("replay", file, "--json", "--shuffle-ties")).Text);
    }

    [Fact]
    public async Task AnImportWarnsOfSortedRowsAndShufflesThemAsAReplayDoes()
    {
        var file = Work.Write(
            "cases.csv",
            Csv(Simulate(600, error: 0).Select(row => row with { Time = Start }).OrderBy(row => row.Outcome))
        );

        var warned = await Work.Run("import", file, "--model", $"{Model} sorted", "--url", Silo.Url, "--key", Silo.Admin.Key);
        var imported = await Remote("import", file, "--shuffle-ties");
        var replayed = (await Work.Run("replay", file, "--json", "--shuffle-ties")).Json.GetProperty("revised").GetProperty("logLoss");

        Assert.Contains("ordered by outcome", warned.Error);
        Assert.DoesNotContain("ordered by outcome", imported.Error);
        Assert.Equal(replayed.GetDouble(), (await Silo.Admin.Get<ModelMetrics>($"{Route}/metrics")).Revised.LogLoss.Value, 1e-9);
    }

    [Fact]
    public async Task ShufflingIsNotOfferedWhereItCannotHelpOrIsNotNeeded()
    {
        var rows = Simulate(1000, error: 0);
        async Task<string> Verdict(IEnumerable<Row> some) =>
            (await Work.Run("replay", Work.Write("cases.csv", Csv(some)), "--json")).Json.GetProperty("verdict").GetString();

        var byTime = await Verdict(rows.OrderBy(row => row.Outcome).Select((row, i) => row with { Time = Start.AddHours(i) }));

        Assert.Contains("The times themselves follow the outcome", byTime);
        Assert.DoesNotContain("shuffle", byTime);
        Assert.StartsWith("Revising", await Verdict(rows.OrderBy(row => row.Outcome)));
        Assert.StartsWith("Revising", await Verdict(rows.OrderBy(row => row.Score).Select(row => row with { Time = null })));
    }

    private static Row[] Simulate(int count, double error)
    {
        var random = new Random(8);
        return
        [
            .. from i in Enumerable.Range(0, count)
            let logit = Normal.Sample(random, -1.5, 1)
            select new Row(
                "North",
                Start.AddHours(i),
                Math.Round(LogOdds.Sigmoid(logit), 5),
                random.NextDouble() < LogOdds.Sigmoid(logit + error)
            ),
        ];
    }

    private static string Csv(IEnumerable<Row> rows)
    {
        var dated = rows.First().Time is not null;
        var csv = new StringBuilder($"site,score,outcome{(dated ? ",time" : "")}\n");
        foreach (var (site, time, score, outcome) in rows)
        {
            csv.Append(CultureInfo.InvariantCulture, $"{site},{score},{(outcome ? 1 : 0)}{(dated ? $",{time:s}Z" : "")}\n");
        }

        return csv.ToString();
    }

    private async Task<Overview> SettledOverview()
    {
        await Silo.Admin.Get(Route);
        return await Figures.Overview(Viewer, new(Model));
    }

    private sealed record Row(string Site, DateTime? Time, double Score, bool Outcome);
}
