using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Tables;

/// <summary>The ward figures as a table: a row for each threshold and series.</summary>
internal static class WardTable
{
    private static readonly Column[] Columns =
    [
        new("Threshold"),
        new("Risks"),
        new("Stays flagged", ColumnKind.Number, "Stays with a risk at or above the threshold before any event."),
        new("Events caught", ColumnKind.Number, "Stays with an event that were flagged before it."),
        new("Flagged per event caught", ColumnKind.Number),
        new("Flagged per 100 patient-days", ColumnKind.Number),
        new("Median hours of warning", ColumnKind.Number, "From a stay's first flag to its event."),
    ];

    /// <summary>What was served is shown only where it differs from the revised risk.</summary>
    public static FigureTable Of(WardFigures ward)
    {
        var withServed = ward.Thresholds.Any(at => Values(at.Served) != Values(at.Revised));
        List<Cell[]> rows = [];
        foreach (var at in ward.Thresholds)
        {
            rows.Add(Row(at.Threshold, "Original", at.Original));
            rows.Add(Row(at.Threshold, "Revised", at.Revised));
            if (withServed)
            {
                rows.Add(Row(at.Threshold, "Served", at.Served));
            }
        }

        return new("By stay", Columns, rows);
    }

    public static string Basis(WardFigures ward)
    {
        var stays = Wording.Count(ward.Episodes, "stay");
        var basis = ward is { Events: { } events, PatientDays: { } days }
            ? $"{stays}, {Wording.Count(events)} with an event, over {Wording.Number(days, "N0")} patient-days."
            : "Fewer than 10 stays.";
        var untimed = ward.EventsWithoutTime > 0 ? " Where an event has no time, any flag in its stay is a catch, even a late one." : "";
        return $"{basis} These figures use every score before an event, counted or not.{untimed}";
    }

    private static (long?, long?, double?) Values(WardFlags flags) => (flags.StaysFlagged, flags.EventsCaught, flags.MedianWarningHours);

    private static Cell[] Row(double threshold, string series, WardFlags flags)
    {
        Cell Figure(double? value, string name, string format) =>
            Cell.Of(value, number => Wording.Number(number, format), flags.Undefined.GetValueOrDefault(name));
        return
        [
            new(SpecWords.Threshold(threshold), threshold),
            Cell.Of(series),
            Figure(flags.StaysFlagged, "staysFlagged", "N0"),
            Figure(flags.EventsCaught, "eventsCaught", "N0"),
            Figure(flags.FlaggedPerEventCaught, "flaggedPerEventCaught", "N1"),
            Figure(flags.FlaggedPer100PatientDays, "flaggedPer100PatientDays", "N1"),
            Figure(flags.MedianWarningHours, "medianWarningHours", "N1"),
        ];
    }
}
