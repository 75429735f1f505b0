using System.Globalization;
using System.Text.RegularExpressions;

namespace RevisionGrid.CaseFiles;

/// <summary>
/// One pass over a table's cases, without the blank rows, rules, repeated headers and row counts that exports put around them.
/// </summary>
internal sealed partial class DataRows(Table table, RowSource source) : IDisposable
{
    private int? totalsLine;
    private int rowsAtLastCount;

    public int Line => source.Line;

    /// <summary>Data rows so far, this one included.</summary>
    public int Number { get; private set; }

    /// <summary>Why the row's cells cannot be trusted to sit under their columns, if so.</summary>
    public string? Fault { get; private set; }

    public string? Note { get; private set; }

    public string? Warning { get; private set; }

    /// <summary>Empty for a negative column.</summary>
    public ReadOnlySpan<char> this[int column] => source[column];

    /// <summary>The cell, or empty if it holds what the user says is a code for a missing value.</summary>
    public ReadOnlySpan<char> Value(int column) =>
        table.MissingCodes.TryGetValue(column, out var codes) && codes.Contains(source[column]) ? default : source[column];

    public bool IsNumber(int column) => source.IsNumber(column);

    /// <summary>The row's cells, however many it has.</summary>
    public string[] ToArray() => source.ToArray();

    public bool MoveNext()
    {
        while (source.MoveNext())
        {
            if (Line <= table.Header.Line || (source.Fault is null && !IsData()))
            {
                continue;
            }

            if (totalsLine is not null)
            {
                throw table.File.Refuse("file", "there is a row of totals among the cases. Remove it.", totalsLine);
            }

            Fault = source.Fault ?? (table.Separator is null ? null : WidthFault());
            return ++Number <= table.File.Limits.Rows ? true : throw table.File.TooLarge(table.File.Limits.RowsText);
        }

        return false;
    }

    public void Dispose() => source.Dispose();

    [GeneratedRegex(
        @"^(\(\d[\d,. ]*( [\w() ]+\))?"
            + @"|\d[\d,. ]* (rows?|records?|observations?)\b[\w(). ]*"
            + @"|(total |number of |no\. of )?(rows?|records?)( ?count| selected| returned)?(\s*[:=]\s*[\d,. ]*)?"
            + @"|(total|count|n|trailer)\s*[:=]\s*[\d,. ]*|count|trailer)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant
    )]
    private static partial Regex RowCount();

    [GeneratedRegex(
        @"^((grand |sub-?)?totals?|sum):?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant
    )]
    private static partial Regex Totals();

    private static bool IsRule(string cell) => cell.Trim('-', '=', '+', ':', ' ') is "" or ['`', '`', '`', ..];

    private bool IsData()
    {
        if (table.Header.Line == 0)
        {
            return !source.IsBlank;
        }

        var first = source.NextFilled(0);
        if (first < 0)
        {
            return false;
        }

        var text = source[first];
        var isRule = text is ['-' or '=' or '+' or ':' or '`', ..] && !char.IsAsciiDigit(text[^1]) && source.ToArray().All(IsRule);
        if (isRule || IsHeader(first, text))
        {
            return false;
        }

        if (char.ToLowerInvariant(text[0]) is 't' or 'g' or 's' && Totals().IsMatch(text))
        {
            totalsLine = Line;
            Note = $"Row {Line} holds totals, and is ignored.";
            return false;
        }

        var second = source.NextFilled(first + 1);
        return (second >= 0 && source.NextFilled(second + 1) >= 0) || !IsTrailer(text, second);
    }

    private bool IsHeader(int first, ReadOnlySpan<char> text)
    {
        var unnamed = table.Header.HasRowNames ? 1 : 0;
        return first + unnamed < table.Columns.Count
            && text.SequenceEqual(table.Columns[first + unnamed])
            && source.ToArray().Take(table.Columns.Count - unnamed).SequenceEqual(table.Columns.Skip(unnamed));
    }

    private bool IsTrailer(ReadOnlySpan<char> text, int second)
    {
        if (second < 0 && text.StartsWith("Completion time:"))
        {
            return true;
        }

        var isBareCount =
            second < 0
            && table.Columns.Count > 1
            && (source.Count == 1 || table.Separator is null)
            && int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var bare)
            && bare == Number;
        if (!isBareCount && (text.Length > 60 || !RowCount().IsMatch(text)))
        {
            return false;
        }

        var digits = string.Concat(string.Concat(text, source[second]).Where(char.IsAsciiDigit));
        if (long.TryParse(digits, CultureInfo.InvariantCulture, out var stated) && stated != Number && stated != Number - rowsAtLastCount)
        {
            Warning =
                $"Row {Line} counts {CellText.Count(stated, "row")}, but the file has {Number} above it. Check that the export is whole.";
        }

        rowsAtLastCount = Number;
        return true;
    }

    /// <summary>
    /// Some exports end every row, or only the header, with a separator. Any other difference may have shifted the cells.
    /// </summary>
    private string? WidthFault()
    {
        var (cells, header) = (source.Count, table.Header.Cells.Length);
        if (cells == header || (cells >= table.Columns.Count && cells == table.Header.RowWidth && source.NextFilled(header) < 0))
        {
            return null;
        }

        var cause = cells < header ? "the row may be cut short" : "a cell may hold a separator and need quotes";
        return $"the row has {CellText.Count(cells, "cell")} but the header has {header}; {cause}";
    }
}
