using System.Globalization;

namespace RevisionGrid.CaseFiles;

/// <summary>Reads a column of times. Where a date can be read in several ways, the column's other rows must rule out all but one.</summary>
/// <param name="mayBeShifted">Whether the times may lie in the future, to which de-identification moves them.</param>
internal sealed class TimeColumn(Table table, FileChoices choices, int column, DateTime now, bool mayBeShifted)
{
    /// <summary>Databases write years such as 2999 and 9999 for a date that has not come.</summary>
    private const int LastShiftedYear = 2900;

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
    private bool? isShifted;
    private bool seenPlain;
    private bool seenOffset;
    private bool seenNoOffset;

    public IEnumerable<string> Notes =>
        new[] { order, origin }
            .Where(finding => finding is { Forms: [_], Line: > 0 })
            .Select(finding => $"Dates are read as {Describe(finding!.Forms[0])}, as row {finding.Line} shows.")
            .Concat(
                mayBeShifted && isShifted == true
                    ? [$"Most times in column {Name} are in the future, and are taken to be de-identified."]
                    : []
            );

    public IEnumerable<string> Warnings
    {
        get
        {
            if (order is not null && (seenPlain || origin is not null))
            {
                yield return $"Column {Name} mixes spellings of dates. "
                    + "A spreadsheet leaves that when it converts only some, and may have swapped their day and month.";
            }

            if (seenOffset && seenNoOffset && zone is null)
            {
                yield return $"Only some times in column {Name} have an offset. "
                    + $"The others are read as UTC; to change that, {choices.Remedy("time-zone", "ZONE")}.";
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
            fault = NoDate(date, row[column]);
            return null;
        }

        // Unix times are UTC wherever they were written.
        var isUnix = date.Kind == DateKind.Serial && origin!.Forms is [DateForm.Unix or DateForm.UnixMs];
        var offset = isUnix ? TimeSpan.Zero : date.Offset;
        if (date.ZoneName is { } name)
        {
            offset = ZoneNames.Offset(name, local, zone) ?? throw ZoneDoubt(name, row);
        }

        seenOffset |= offset is not null;
        seenNoOffset |= offset is null && local != local.Date;
        var utc = DateTime.SpecifyKind(local - (offset ?? zone?.GetUtcOffset(local) ?? TimeSpan.Zero), DateTimeKind.Utc);
        fault = OutOfRange(row[column], local, utc);
        return fault is null ? utc : null;
    }

    private static TimeZoneInfo? FindZone(string? id)
    {
        if (id is null)
        {
            return null;
        }

        var cause = $"There is no time zone {CellText.Quote(id)}. Give a name such as Europe/Paris or America/New_York.";
        return TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone : throw RevisionGridException.Invalid("time-zone", cause);
    }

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

    private string NoDate(DateText date, ReadOnlySpan<char> text)
    {
        var start = $"{CellText.Quote(text)} is not a date";
        if (date.Kind == DateKind.Serial)
        {
            var remedy = choices.ColumnRemedy(Roles.Time, "");
            return $"{start} since 1980 as Excel, SAS or Unix count them (if the column holds no dates, {remedy})";
        }

        return ClockText.Parse(text) is null
            ? $"{start}, such as 2025-04-30 or 2025-04-30 14:05:00+02:00"
            : $"{start} (if another column holds the dates, {choices.ColumnRemedy(Roles.Time, "NAME")})";
    }

    private string? OutOfRange(ReadOnlySpan<char> text, DateTime local, DateTime utc)
    {
        if (local.Year <= 1900)
        {
            return $"{CellText.Quote(text)} is too early to be a case's time; it may stand for a missing date";
        }

        if (utc <= latest)
        {
            return null;
        }

        var isDeidentified = local.Year <= LastShiftedYear && (isShifted ??= MostAreAhead());
        if (isDeidentified && mayBeShifted)
        {
            return null;
        }

        var replay = isDeidentified ? " (of de-identified dates, only the replay command takes those in the future)" : "";
        return $"{CellText.Quote(text)} is {Day(local)}, more than a day in the future{replay}";
    }

    /// <summary>One year that is mistyped is not a shift.</summary>
    private bool MostAreAhead()
    {
        var lead = 0;
        foreach (var date in table.Values(column).Select(text => DateText.Parse(text)))
        {
            var reading = date.Kind switch
            {
                DateKind.Regional => date.As(DateForm.Dmy) ?? date.As(DateForm.Mdy),
                DateKind.Serial => choices.Dates is { } form ? date.As(form) : null,
                _ => date.As(DateForm.Ymd),
            };
            lead += reading > latest ? 1 : 0;
            lead -= reading <= latest ? 1 : 0;
        }

        return lead > 0;
    }

    private RevisionGridException ZoneDoubt(string name, DataRows row)
    {
        string[] zones = [.. ZoneNames.Meanings(name).Select(meaning => meaning.Zone).DefaultIfEmpty("ZONE")];
        var doubt = (zone, zones) switch
        {
            (not null, _) => $"is not used in {zone.Id}",
            (_, [_]) => "is not a known abbreviation",
            _ => "stands for several time zones",
        };
        var cause = $"in {CellText.Quote(row[column])}, {name} {doubt}. To name the zone, {choices.Remedy("time-zone", zones)}.";
        return table.File.Refuse("time-zone", cause, row.Line, table.Columns[column]);
    }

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

        if (settled is not null)
        {
            return settled;
        }

        var others = Array.FindAll(date.Kind == DateKind.Serial ? Origins : Orders, form => Plausible(date, form) is not null);
        var why = $"but row {finding.Line} is written as {Describe(finding.Forms[0])}";
        return others is [] ? null : throw Doubt(date, [.. finding.Forms, .. others], row, why);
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
            var date = DateText.Parse(row.Value(column));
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
