using System.Globalization;

namespace RevisionGrid.CaseFiles;

/// <summary>Reads a column of times. Where a date can be read in several ways, the column's other rows must rule out all but one.</summary>
internal sealed class TimeColumn(Table table, FileChoices choices, int column, DateTime now)
{
    private static readonly DateForm[] Orders = [DateForm.Dmy, DateForm.Mdy, DateForm.Ymd];
    private static readonly DateForm[] Origins =
    [
        DateForm.Excel,
        DateForm.Sas,
        DateForm.SasSeconds,
        DateForm.Unix,
        DateForm.UnixMs,
        DateForm.UnixDays,
    ];

    private readonly TimeZoneInfo? zone = FindZone(choices.TimeZone);
    private readonly DateTime latest = now + Limits.TimeAhead;
    private Finding? order;
    private Finding? origin;
    private bool seenPlain;
    private bool seenOffset;
    private bool seenNoOffset;

    public IEnumerable<string> Notes =>
        new[] { order, origin }
            .Where(finding => finding is { Forms: [_], Line: > 0 })
            .Select(finding => $"Dates are read as {Describe(finding!.Forms[0])}, as row {finding.Line} shows.");

    public IEnumerable<string> Warnings
    {
        get
        {
            if (order is not null && (seenPlain || origin is not null))
            {
                yield return $"Column {Name} mixes spellings of dates. A spreadsheet leaves that when it converts only some, and may have swapped their day and month.";
            }

            if (seenOffset && seenNoOffset && zone is null)
            {
                yield return $"Only some times in column {Name} have an offset. The others are read as UTC; to change that, {choices.Remedy("time-zone", "ZONE")}.";
            }
        }
    }

    private string Name => CellText.Quote(table.Columns[column]);

    /// <summary>The time in UTC, or null with the row's fault.</summary>
    public DateTime? Read(DataRows row, out string? fault)
    {
        var date = DateText.Parse(row[column]);
        seenPlain |= date.Kind == DateKind.Plain;
        var clock = date.Kind switch
        {
            DateKind.Plain => date.As(DateForm.Ymd),
            DateKind.Regional => Settle(date, order ??= Survey(date.Kind, Orders), row),
            DateKind.Serial => Settle(date, origin ??= Survey(date.Kind, Origins), row),
            _ => null,
        };
        if (clock is not { } local)
        {
            fault =
                date.Kind == DateKind.Serial
                    ? $"{CellText.Quote(row[column])} is not a date since 1980 as Excel, SAS or Unix count them (if the column holds no dates, {choices.ColumnRemedy(Roles.Time, "")})"
                : ClockText.Parse(row[column]) is not null
                    ? $"{CellText.Quote(row[column])} is not a date (if another column holds the dates, {choices.ColumnRemedy(Roles.Time, "NAME")})"
                : $"{CellText.Quote(row[column])} is not a date, such as 2025-04-30 or 2025-04-30 14:05:00+02:00";
            return null;
        }

        // Unix times are UTC wherever they were written.
        var offset = date.Kind == DateKind.Serial && origin!.Forms is [DateForm.Unix or DateForm.UnixMs] ? TimeSpan.Zero : date.Offset;
        seenOffset |= offset is not null;
        seenNoOffset |= offset is null && local != local.Date;
        var utc = DateTime.SpecifyKind(local - (offset ?? zone?.GetUtcOffset(local) ?? TimeSpan.Zero), DateTimeKind.Utc);
        fault =
            utc > latest ? $"{CellText.Quote(row[column])} is {Day(local)}, more than a day in the future"
            : local.Year <= 1900 ? $"{CellText.Quote(row[column])} is too early to be a case's time; it may stand for a missing date"
            : null;
        return fault is null ? utc : null;
    }

    private static TimeZoneInfo? FindZone(string? id) =>
        id is null ? null
        : TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone
        : throw RevisionGridException.Invalid(
            "time-zone",
            $"There is no time zone {CellText.Quote(id)}. Give a name such as Europe/Paris or America/New_York."
        );

    private static string Day(DateTime date) => date.ToString("d MMMM yyyy", CultureInfo.InvariantCulture);

    private static string Describe(DateForm form) =>
        form switch
        {
            DateForm.Dmy => "day, month, year",
            DateForm.Mdy => "month, day, year",
            DateForm.Ymd => "year, month, day",
            DateForm.Excel => "Excel's serial numbers",
            DateForm.Sas => "SAS days since 1960",
            DateForm.SasSeconds => "SAS seconds since 1960",
            DateForm.Unix => "seconds since 1970",
            DateForm.UnixMs => "milliseconds since 1970",
            _ => "days since 1970",
        };

    private DateTime? Settle(DateText date, Finding finding, DataRows row)
    {
        if (finding.IsChosen)
        {
            return date.As(finding.Forms[0]);
        }

        DateTime? settled = null;
        foreach (var form in finding.Forms)
        {
            var reading = Plausible(date, form);
            settled =
                settled is null || reading is null || reading == settled
                    ? settled ?? reading
                    : throw Doubt(date, finding.Forms, row, "and no row settles it");
        }

        var others = settled is null
            ? Array.FindAll(date.Kind == DateKind.Serial ? Origins : Orders, form => Plausible(date, form) is not null)
            : [];
        return others is []
            ? settled
            : throw Doubt(date, [.. finding.Forms, .. others], row, $"but row {finding.Line} is written as {Describe(finding.Forms[0])}");
    }

    /// <summary>Any number is a date by some origin, and 30/04/25 by two orders, so readings far from the present are ruled out.</summary>
    private DateTime? Plausible(DateText date, DateForm form) =>
        date.As(form) is { } reading && (form is DateForm.Dmy or DateForm.Mdy || (reading.Year >= 1980 && reading <= latest))
            ? reading
            : null;

    private Finding Survey(DateKind kind, DateForm[] forms)
    {
        if (choices.Dates is { } chosen && forms.Contains(chosen))
        {
            return new Finding([chosen], 0, IsChosen: true);
        }

        var finding = new Finding(forms, 0);
        using var row = table.Rows();
        while (finding.Forms.Length > 1 && row.MoveNext())
        {
            var date = DateText.Parse(row[column]);
            var left =
                date.Kind == kind && row.Fault is null ? Array.FindAll(finding.Forms, form => Plausible(date, form) is not null) : [];
            finding = left.Length > 0 && left.Length < finding.Forms.Length ? new Finding(left, row.Line) : finding;
        }

        return finding;
    }

    private RevisionGridException Doubt(DateText date, DateForm[] forms, DataRows row, string why)
    {
        var readings = forms
            .Where(form => Plausible(date, form) is not null)
            .Select(form => $"{Day(date.As(form)!.Value)} ({Describe(form)})");
        var remedy = choices.Remedy("dates", [.. forms.Select(FileChoices.Spell)]);
        return table.File.Refuse(
            "dates",
            $"{CellText.Quote(row[column])} could be {string.Join(" or ", readings)}, {why}. To say which, {remedy}.",
            row.Line,
            table.Columns[column]
        );
    }

    /// <param name="Line">The row that last ruled a form out.</param>
    private sealed record Finding(DateForm[] Forms, int Line, bool IsChosen = false);
}
