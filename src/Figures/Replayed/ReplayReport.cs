using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>The report of a replayed file. Its rows are summarised as live sites summarise theirs, and then shown the same way.</summary>
internal static class ReplayReport
{
    private const int Stretches = 12;

    public static ReportView View(string title, ReplayResult replay)
    {
        var (model, cases) = (replay.Model, replay.Cases);
        var timeline = cases.HasTimes ? Timeline.Calendar : new(Math.Max(1, (cases.Count + Stretches - 1) / Stretches), cases.Count);
        int MonthOf((int Index, int Item) row) =>
            cases.Time(row.Item) is { } time ? MonthSummary.MonthOf(time) : row.Index / timeline.RowsPerStretch;
        var rowsByMonth = replay.Order.Index().GroupBy(MonthOf, row => row.Item).ToArray();
        var days = ReplayDays.Of(replay);

        // Subgroups take most of a summary's memory, so they are kept only for the whole file.
        var (whole, months, digests) = (new MonthSummary(model), new List<SummarisedMonth>(), new List<DigestedMonth>());
        foreach (var (month, summary, sites) in rowsByMonth.AsParallel().AsOrdered().Select(rows => SummariseMonth(replay, rows, days)))
        {
            whole.Merge(summary);
            months.Add(SummarisedMonth.Of(month, summary.Only(subgroup: null)) with { Totals = summary.Totals });
            digests.AddRange(sites);
        }

        var views = new SummarisedMonths(model, months, timeline);
        Period? period = cases.HasTimes ? new(months[0].Month, months[^1].Month) : null;
        var overview = Overviews.Of(
            title,
            model.Spec,
            cases.SiteNames.Select(site => (site, (SiteStatus?)null, 0)),
            digests,
            timeline.Dated,
            OrderRule.Judge(cases, replay.Order, replay.Outcomes)
        );
        var regret = RegretFigures.Sum(Regret.BySite(replay));
        return new()
        {
            Overview = overview with { Period = period, History = period },
            Accuracy = views.Accuracy(),
            Trend = views.Trend([.. replay.Alarms.Select(MarkOf)]),
            Ward = model.HasEpisodes ? ReplayedEpisodes.Ward(replay, model.Spec.Thresholds) : null,
            Subgroups = SubgroupRows.Of(model.Spec, whole),
            Regret = RegretViews.Of(regret, complete: true, months.Select(month => (month.Month, month.Totals)), timeline),
            Alerts = [.. replay.Alarms.Select(RowOf)],
            Guards = [.. replay.Guards.Select(RowOf)],
        };
    }

    private static AlertMark MarkOf(ReplayAlarm alarm) =>
        new(alarm.Time is { } time ? Mark.PositionOf(time) : alarm.Row, alarm.Site, alarm.Kind, Time: null, LikelyStart: null);

    private static AlertRow RowOf(ReplayAlarm alarm) =>
        new(alarm.Site, alarm.Kind, When(alarm.Time, alarm.Case), When(alarm.SinceTime, alarm.Since), Stored: null);

    private static GuardRow RowOf(GuardAction action)
    {
        // A report withholds small counts of outcomes, and these findings can rest on fewer than ten.
        var seen = action.Symptom switch
        {
            FeedSymptom.OnlyEvents => "Every outcome in a run was an event. The outcome feed may be stuck, or have 0 and 1 swapped.",
            FeedSymptom.InvertedOutcomes => "The outcomes fit the scores far better with 0 and 1 swapped.",
            _ => action.Message,
        };
        return new(action.Site, action.Hold, action.Time, action.Case, action.SinceTime, action.Since, seen);
    }

    private static Occasion When(DateTime? time, long outcome) => new(time is { } utc ? new(utc, TimeSpan.Zero) : null, outcome);

    private static (int Month, MonthSummary Summary, List<DigestedMonth> Sites) SummariseMonth(
        ReplayResult replay,
        IGrouping<int, int> rows,
        int[] days
    )
    {
        var (merged, sites) = (new MonthSummary(replay.Model), new List<DigestedMonth>());
        foreach (var site in rows.GroupBy(replay.Cases.Site))
        {
            var summary = Summarise(replay, site, days);
            sites.Add(new(replay.Cases.SiteNames[site.Key], rows.Key, summary.Totals, SummaryDigest.Of(summary)));
            merged.Merge(summary);
        }

        return (rows.Key, merged, sites);
    }

    private static MonthSummary Summarise(ReplayResult replay, IEnumerable<int> rows, int[] days)
    {
        var summary = new MonthSummary(replay.Model);
        foreach (var row in rows)
        {
            var original = replay.Model.Original(replay.Cases.Score(row));
            var inputs = replay.Cases.Inputs(row);
            summary.AddCase(original, inputs, replayed: true);
            if (replay.Outcomes[row] is { } outcome)
            {
                summary.Measure(
                    inputs,
                    new(original, replay.Locked[row], replay.Revised[row], Served: replay.Revised[row]),
                    outcome,
                    day: days[row]
                );
            }
        }

        return summary;
    }
}
