using RevisionGrid.Dashboard.Views;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>The report of a replayed file. Its rows are summarised as live sites summarise theirs, and then shown the same way.</summary>
internal static class ReplayReport
{
    private const int Stretches = 12;

    public static ReportView View(string title, RevisionModel model, CaseTable cases, ReplayResult result)
    {
        var timeline = cases.HasTimes ? Timeline.Calendar : new(Math.Max(1, (cases.Count + Stretches - 1) / Stretches), cases.Count);
        var summaries = Enumerable
            .Range(0, cases.Count)
            .GroupBy(row =>
                (Site: cases.Site(row), Month: cases.Time(row) is { } time ? MonthSummary.MonthOf(time) : row / timeline.RowsPerStretch)
            )
            .ToArray()
            .AsParallel()
            .AsOrdered()
            .Select(rows =>
            {
                var summary = Summarise(model, cases, result, rows);
                var bytes = summary.ToBytes();
                return (
                    Digested: new DigestedMonth(cases.SiteNames[rows.Key.Site], rows.Key.Month, summary.Totals, SummaryDigest.Of(bytes)),
                    Bytes: bytes
                );
            })
            .ToArray();
        var months = summaries
            .GroupBy(summary => summary.Digested.Month)
            .OrderBy(month => month.Key)
            .AsParallel()
            .AsOrdered()
            .Select(month => new SummarisedMonth(
                month.Key,
                month.Aggregate(default(SummaryTotals), (sum, site) => sum + site.Digested.Totals),
                SummarisedMonths.Merge(model, month.Select(site => site.Bytes), subgroups: true)
            ))
            .ToArray();
        var views = new SummarisedMonths(model, months, timeline);
        Period? period = cases.HasTimes ? new(months[0].Month, months[^1].Month) : null;
        var overview = Overviews.Of(
            title,
            model,
            cases.SiteNames.Select(site => (site, (SiteStatus?)null, 0)),
            [.. summaries.Select(summary => summary.Digested)],
            timeline.Dated
        );
        return new()
        {
            Overview = overview with { Period = period, History = period },
            Accuracy = views.Accuracy(),
            Trend = views.Trend([
                .. result.Alarms.Select(alarm => new Mark(
                    alarm.Time is { } time ? Mark.PositionOf(time) : alarm.Row,
                    MarkKind.Alert,
                    $"{alarm.Site}: {Wording.Of(alarm.Kind)}"
                )),
            ]),
            Subgroups = views.Subgroups(),
            Regret = RegretViews.Of(
                RegretFigures.Sum(Regret.BySite(result)),
                complete: true,
                months.Select(month => (month.Month, month.Totals)),
                timeline
            ),
            Alerts =
            [
                .. result.Alarms.Select(alarm => new AlertRow(
                    alarm.Site,
                    alarm.Kind,
                    When(alarm.Time, alarm.Case),
                    When(alarm.SinceTime, alarm.Since),
                    Handling: null
                )),
            ],
        };
    }

    private static string When(DateTime? time, long outcome) =>
        time is { } known ? Wording.Day(new(known, TimeSpan.Zero)) : $"At the site's outcome {Wording.Count(outcome)}";

    private static MonthSummary Summarise(RevisionModel model, CaseTable cases, ReplayResult result, IEnumerable<int> rows)
    {
        var summary = new MonthSummary(model);
        foreach (var row in rows)
        {
            var original = model.Original(cases.Score(row));
            summary.AddCase(original, cases.Inputs(row));
            if (result.Outcomes[row] is { } outcome)
            {
                summary.Measure(cases.Inputs(row), new(original, result.Locked[row], result.Revised[row], result.Revised[row]), outcome);
            }
        }

        return summary;
    }
}
