using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using RevisionGrid.Dashboard.Reports;
using RevisionGrid.Dashboard.Tables;
using RevisionGrid.Figures;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Views;

public sealed partial class ReplayReportTests
{
    private const string Marked = "<b>A&E / \"West\"</b>";
    private const string Formula = "=SUM(A1)";

    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly RevisionModel Model = new(
        new()
        {
            Method = RevisionMethod.Marblr,
            Variables =
            [
                new()
                {
                    Name = "ward",
                    Levels = ["General", "Rare"],
                    Use = VariableUse.Monitor,
                },
            ],
            Thresholds = [0.2],
        }
    );

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task TheReportAgreesWithTheRowsAndStandsAlone(bool dated)
    {
        var (view, result) = Replayed(Network(dated));
        var html = await ReportFile.Html(view);

        var rows = Metrics.Of(result.Revised, [.. result.Outcomes.Select(outcome => outcome.Value)], Model.Spec.Thresholds);
        var shown = view.Accuracy.Series.Revised.Figures;
        Assert.Equal(rows.LogLoss.Value, shown.LogLoss.Value, 1e-12);
        Assert.Equal(rows.Auc.Value, shown.Auc.Value, 0.005);
        Assert.Equal(rows.Thresholds, shown.Thresholds);
        Assert.Equal(Effect.Helps, view.Overview.All.Benefit.Effect);
        Assert.Equal(view.Regret.Figures[0].Realised, view.Regret.Path[^1].Total, 1e-6);
        Assert.All(view.Regret.Figures, figure => Assert.True(figure.Realised < figure.Bound));
        Assert.Contains("chance alone would give about 0.3 of the alarms", html);
        Assert.Contains("<svg viewBox=\"0 0 440", html);
        Assert.DoesNotMatch("<script|<link|src=|url\\(|href=\"(?!data:)|<b>", html);
        Assert.Contains(Marked, WebUtility.HtmlDecode(html));
        Assert.InRange(html.Length, 20_000, 150_000);
    }

    [Fact]
    public async Task DownloadsAreSafeInASpreadsheetAndKeepSmallCellsSuppressed()
    {
        var html = await ReportFile.Html(Replayed(Network(dated: true)).View);

        var files = Download()
            .Matches(html)
            .ToDictionary(
                link => link.Groups[1].Value,
                link => Encoding.UTF8.GetString(Convert.FromBase64String(WebUtility.HtmlDecode(link.Groups[2].Value))).Split("\r\n")
            );

        Assert.Contains($"'{Formula},Too few events,,,,,,,,,,,,\"{SmallCells.Reason}\"", files["sites.csv"]);
        Assert.Contains($"ward: Rare,,,,,,,,,,,,,,,,,\"{SmallCells.Reason}\"", files["subgroups.csv"]);
    }

    [Theory]
    [InlineData("one row", "Fewer than 10 cases")]
    [InlineData("no outcomes", "No case has a measured outcome")]
    [InlineData("no events", "There are no events")]
    [InlineData("only events", "Every case had the event")]
    [InlineData("one score", "Every case has the same risk")]
    [InlineData("separated", "separates events from non-events perfectly")]
    [InlineData("certain and wrong", "separates events from non-events perfectly")]
    public async Task ADegenerateFileGivesReasonsAndNoNaN(string kind, string reason)
    {
        var cases = new CaseTable(1);
        for (var i = 0; i < (kind == "one row" ? 1 : 60); i++)
        {
            var score = kind switch
            {
                "one score" => 0.3,
                "certain and wrong" => i % 2,
                _ => (i + 1) / 100.0,
            };
            cases.Add(
                null,
                Start.AddDays(i),
                score,
                [0],
                kind switch
                {
                    "no outcomes" => null,
                    "no events" => false,
                    "only events" => true,
                    "separated" => i >= 30,
                    _ => i % 2 == 0,
                },
                false
            );
        }

        var html = Download().Replace(await ReportFile.Html(Replayed(cases).View), "");

        Assert.Contains(reason, html);
        Assert.DoesNotMatch("NaN|Infinity|&#x221E;", html);
    }

    [Fact]
    public void ATableSortsNamesAsPeopleDoAndEmptyCellsLast()
    {
        FigureTable table = new(
            "Sites",
            [new("Site"), new("O/E")],
            [
                [Cell.Of("Ward 10"), Cell.Count(2)],
                [Cell.Of("ward 9"), Cell.Missing("None.")],
                [Cell.Of("Annex"), Cell.Count(11)],
            ]
        );

        Assert.Equal(["Annex", "ward 9", "Ward 10"], table.Sorted("site").Rows.Select(row => row[0].Text));
        Assert.Equal(["Ward 10", "Annex", "ward 9"], table.Sorted("oe").Rows.Select(row => row[0].Text));
        Assert.Equal(["Annex", "Ward 10", "ward 9"], table.Sorted("-oe").Rows.Select(row => row[0].Text));
    }

    [GeneratedRegex("download=\"([^\"]+)\" href=\"data:text/csv;charset=utf-8;base64,([^\"]+)\"")]
    private static partial Regex Download();

    private static (ReportView View, ReplayResult Result) Replayed(CaseTable cases)
    {
        var result = Replay.Run(Model, cases);
        return (ReplayReport.View("cases.csv", result), result);
    }

    private static CaseTable Network(bool dated)
    {
        var (random, cases) = (new Random(3), new CaseTable(1));
        for (var i = 0; i < 3000; i++)
        {
            var score = 0.02 + (0.3 * random.NextDouble());
            cases.Add(
                i < 4 ? Formula
                    : i % 2 == 0 ? Marked
                    : "North",
                dated ? Start.AddHours(3 * i) : null,
                score,
                [i < 9 ? 1 : 0],
                random.NextDouble() < 2 * score,
                false
            );
        }

        return cases;
    }
}
