using System.Text.Json;

namespace RevisionGrid.CaseFiles;

/// <summary>The user's answers to what a file leaves open. Null asks the reader to find out from the file, or to refuse.</summary>
internal sealed record FileChoices
{
    /// <summary>By role, challenger or variable: a column's name, or <c>#3</c> for the third column, or empty for none.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public DateForm? Dates { get; init; }

    /// <summary>Of times that carry no offset. Null for UTC.</summary>
    public string? TimeZone { get; init; }

    public DecimalMark? Decimal { get; init; }

    public RepeatedIds? RepeatedIds { get; init; }

    /// <summary>The site of rows that name none.</summary>
    public string? Site { get; init; }

    /// <summary>Whether each row starts with a name that has no cell in the header. Asked only of rows one cell longer than it.</summary>
    public YesOrNo? RowNames { get; init; }

    /// <summary>The outcome's values that mean the event, in place of 1.</summary>
    public IReadOnlyList<string> Events { get; init; } = [];

    /// <summary>Those that do not. Needed only where the column has more than one.</summary>
    public IReadOnlyList<string> NoEvents { get; init; } = [];

    /// <summary>
    /// Codes for a missing value: <c>age=999</c> for one role or variable, or <c>999</c> for all but the id and the site.
    /// </summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    public bool SkipInvalid { get; init; }

    /// <summary>Whether the choices are made in a form, so that a remedy should name its fields and not flags.</summary>
    public bool InForm { get; init; }

    /// <summary>The flag by which this file's columns are chosen.</summary>
    public string ColumnFlag { get; init; } = "column";

    /// <summary>How to say that a stay is scored many times, as the end of a sentence.</summary>
    public string EpisodesRemedy =>
        InForm
            ? "set episodes in the model's spec, with horizonHours if a score is the risk of an event in the next hours"
            : "add --episodes, or --horizon-hours H if a score is the risk of an event in the next H hours";

    /// <summary>A value as the command line spells it: <c>sas-seconds</c>.</summary>
    public static string Spell<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>
    /// A flag to paste into a shell. The value comes from a file, so it is quoted in a way that keeps the shell from expanding it.
    /// </summary>
    public static string Flag(string choice, string value) =>
        value switch
        {
            _ when value.All(c => char.IsLetterOrDigit(c) || "-_=./#".Contains(c)) => $"--{choice} {value}",
            _ when value.Any("$`\\\"!".Contains) => $"--{choice} '{value.Replace("'", "'\\''", StringComparison.Ordinal)}'",
            _ => $"--{choice} \"{value}\"",
        };

    /// <summary>How to make a choice, as the end of a sentence: "add --dates dmy or --dates mdy".</summary>
    public string Remedy(string choice, params string[] values) =>
        (InForm, values) switch
        {
            (true, []) => $"turn on '{choice.Replace('-', ' ')}'",
            (true, _) => $"set '{choice.Replace('-', ' ')}' to {string.Join(" or ", values)}",
            (false, []) => $"add --{choice}",
            _ => "add " + string.Join(" or ", values.Select(value => Flag(choice, value))),
        };

    /// <param name="columns">Empty text stands for no column.</param>
    public string ColumnRemedy(string role, params string[] columns) =>
        InForm
            ? $"match {role} to {string.Join(" or ", columns.Select(InWords))}"
            : Remedy(ColumnFlag, [.. columns.Select(column => $"{role}={column}")]);

    /// <summary>Follows <see cref="EpisodesRemedy"/>.</summary>
    public string EpisodeColumnRemedy(string column) =>
        CellText.Fold(column) == Roles.Episode ? "" : $", and {ColumnRemedy(Roles.Episode, column)}";

    public string MissingRemedy(string role, string code) => Remedy("missing", $"{role}={code}");

    private static string InWords(string column) =>
        column switch
        {
            "" => "no column",
            "NAME" => "its column",
            _ => CellText.Quote(column),
        };
}

/// <summary>The order of a date's parts, or the origin and unit of a date written as one number.</summary>
internal enum DateForm
{
    Dmy,
    Mdy,
    Ymd,
    Excel,
    Sas,
    SasSeconds,
    Unix,
    UnixMs,
    UnixDays,
}

internal enum YesOrNo
{
    Yes,
    No,
}

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Which row to keep when one id has different rows.</summary>
internal enum RepeatedIds
{
    First,
    Last,
}
