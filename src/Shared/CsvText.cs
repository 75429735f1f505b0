using System.Buffers;
using System.Globalization;

namespace RevisionGrid;

/// <summary>Writes CSV that a spreadsheet opens without running any of it as a formula.</summary>
internal static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>One line, without its line end. Text is made safe, numbers keep full precision, times are UTC and null is empty.</summary>
    public static string Row(params IEnumerable<object?> cells) =>
        string.Join(
            ',',
            cells.Select(cell =>
                cell switch
                {
                    null => "",
                    double number => Number(number),
                    bool flag => flag ? "true" : "false",
                    DateTime time => Time(time),
                    DateTimeOffset time => Time(time.UtcDateTime),
                    _ => Cell(Convert.ToString(cell, CultureInfo.InvariantCulture)),
                }
            )
        );

    /// <summary>Quotes the text if need be, and puts an apostrophe before what a spreadsheet would take for a formula.</summary>
    public static string Cell(string? text)
    {
        var safe = LooksLikeFormula(text) ? "'" + text : text ?? "";
        return safe.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }

    /// <summary>As <see cref="Cell"/>, without allocating for ordinary text.</summary>
    public static void WriteCell(TextWriter writer, ReadOnlySpan<char> text)
    {
        if (LooksLikeFormula(text) || text.ContainsAny(NeedQuotes))
        {
            writer.Write(Cell(text.ToString()));
        }
        else
        {
            writer.Write(text);
        }
    }

    /// <summary>Takes off the apostrophe that <see cref="Cell"/> added, so that an id survives being written and read back.</summary>
    public static ReadOnlySpan<char> Unguard(ReadOnlySpan<char> text) =>
        text is ['\'', .. var rest] && LooksLikeFormula(rest) ? rest : text;

    /// <summary>The shortest text that reads back as the same number; empty if there is none or it is not finite.</summary>
    public static string Number(double? number) =>
        number is { } value && double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "";

    public static string Time(DateTime utc) => utc.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);

    private static bool LooksLikeFormula(ReadOnlySpan<char> text)
    {
        // Leading apostrophes count too, which keeps Unguard an exact inverse.
        var start = text.TrimStart("' ");
        return start switch
        {
            ['+' or '-', .. var digits] => !IsUnsignedNumber(digits),
            ['=' or '@' or '\t' or '\r' or '\n' or '＝' or '＋' or '－' or '＠', ..] => true,
            _ => false,
        };
    }

    private static bool IsUnsignedNumber(ReadOnlySpan<char> text) =>
        double.TryParse(
            text,
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent | NumberStyles.AllowThousands,
            CultureInfo.InvariantCulture,
            out var number
        ) && double.IsFinite(number);
}
