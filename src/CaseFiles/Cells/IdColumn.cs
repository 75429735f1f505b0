using System.Globalization;
using System.Text.RegularExpressions;

namespace RevisionGrid.CaseFiles;

/// <summary>
/// Reads a column of ids. Whole numbers that went through floating point, such as 123.0 and 1e+05, are read as they first were.
/// </summary>
/// <param name="isNeeded">Whether the id must match one that is sent at another time.</param>
internal sealed partial class IdColumn(Table table, int column, string role, bool isNeeded)
{
    public const string RoundedCause = "has lost digits by being stored as a number. Export the ids again as text";

    /// <summary>Above this, floating point does not hold every whole number.</summary>
    private const double LargestExact = 1L << 53;

    private readonly Tally restored = new();
    private readonly Tally rounded = new();
    private bool? areAllWhole;

    public int Column => column;

    public IEnumerable<string> Notes =>
        restored.Count > 0
            ? [$"The {role} is a whole number written as a decimal in {restored}. It is read without the point: 7.0 is 7."]
            : [];

    public IEnumerable<string> Warnings => rounded.Count > 0 ? [$"The {role} in {rounded} {RoundedCause}."] : [];

    public static bool IsRounded(ReadOnlySpan<char> text) => IsFloat(text) && Restore(text) is null;

    /// <param name="id">Empty if the row has none.</param>
    public RowFault? Read(DataRows row, out ReadOnlySpan<char> id)
    {
        var text = row[column];
        id = default;
        if (CellText.IsMissing(text))
        {
            return isNeeded ? new RowFault(column, $"the row has no {role}") : null;
        }

        if (isNeeded && IsRounded(text))
        {
            return new RowFault(column, $"{CellText.Quote(text)} {RoundedCause}");
        }

        // Among ids such as 7.1 and 7.10, the 0 of 7.0 is part of the id.
        if (IsFloat(text) && Restore(text) is { } whole && (areAllWhole ??= table.Values(column).All(IsWholeOrMissing)))
        {
            id = whole;
            return null;
        }

        try
        {
            var isPlain = text.Length <= Limits.IdLength && !text.ContainsAnyExceptInRange(' ', '~');
            id = isPlain ? text : Names.Check(text.ToString(), role, Limits.IdLength);
            return null;
        }
        catch (RevisionGridException refusal)
        {
            return new RowFault(column, refusal.Message.TrimEnd('.'));
        }
    }

    /// <summary>The row's id as the file spells it, if it was read as another.</summary>
    public string? AsWritten(DataRows row) => areAllWhole == true && IsFloat(row[column]) ? row[column].ToString() : null;

    /// <summary>Takes the row just read into the notes and warnings.</summary>
    public void Count(DataRows row)
    {
        if (IsFloat(row[column]))
        {
            var isRounded = IsRounded(row[column]);
            rounded.AddIf(isRounded, row.Line);
            restored.AddIf(!isRounded && areAllWhole == true, row.Line);
        }
    }

    [GeneratedRegex(@"^-?((0|[1-9][0-9]*)[.,]0+|[1-9]([.,][0-9]+)?[eE]\+[0-9]{2})$", RegexOptions.ExplicitCapture)]
    private static partial Regex Float();

    private static bool IsFloat(ReadOnlySpan<char> text) => text.ContainsAny('.', ',', '+') && Float().IsMatch(text);

    private static bool IsWholeOrMissing(string text) =>
        CellText.IsMissing(text) || NumberText.AllDigits(text.TrimStart('-')) || IsFloat(text);

    /// <summary>Null if digits were lost.</summary>
    private static string? Restore(ReadOnlySpan<char> text)
    {
        var exponentAt = text.IndexOfAny('e', 'E');
        var mark = text.Contains(',') ? DecimalMark.Comma : DecimalMark.Point;
        if (!NumberText.TryParse(text, mark, out var number) || Math.Abs(number) >= LargestExact || !double.IsInteger(number))
        {
            return null;
        }

        var whole = ((long)number).ToString(CultureInfo.InvariantCulture);
        if (exponentAt < 0)
        {
            return whole;
        }

        // R shortens a round number to 1e+05. A spreadsheet shows the first digits of any long one, as 1.23457E+11.
        var digits = text[..exponentAt].ToString().Count(char.IsAsciiDigit);
        var isRound = text[exponentAt] == 'e' && digits <= 3;
        return isRound || digits >= whole.TrimStart('-').Length ? whole : null;
    }
}
