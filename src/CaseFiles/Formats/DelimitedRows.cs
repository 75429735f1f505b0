using nietras.SeparatedValues;

namespace RevisionGrid.CaseFiles;

internal sealed class DelimitedRows : RowSource
{
    private readonly InputFile file;
    private readonly QuoteFilter text;
    private readonly SepReaderOptions options;
    private SepReader? reader;
    private int nextLine = 1;

    public DelimitedRows(InputFile file, TextReader text, char separator)
    {
        this.file = file;
        this.text = new QuoteFilter(text, separator);
        options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
    }

    public override bool MoveNext()
    {
        Line = nextLine;
        try
        {
            if (!(reader ??= options.From(text)).MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            // Sep's own bound on a row. No single line is that long, so a quote has run on.
            throw Unclosed();
        }

        var row = reader.Current;
        Count = row.ColCount;
        nextLine++;
        if (text.HasQuotes && row.Span.ContainsAny('\r', '\n'))
        {
            CheckLineBreaks(row);
        }

        if (Count > FileLimits.Columns)
        {
            throw file.TooLarge(FileLimits.ColumnsText, Line);
        }

        return row.Span.Length <= file.Limits.RowCharacters ? true : throw file.TooLarge(file.Limits.RowText, Line);
    }

    public override bool IsQuoted(int column) => column < Count && CellText.Trim(reader!.Current[column].Span) is ['"', .., '"'];

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    protected override ReadOnlySpan<char> Cell(int column)
    {
        var text = CellText.Trim(reader!.Current[column].Span);
        return CsvText.Unguard(this.text.HasQuotes ? Unquote(text) : text);
    }

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> text)
    {
        if (text is ['"', .. var quoted, '"'])
        {
            text = quoted.Contains('"') ? quoted.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : quoted;
        }

        if (text.Contains(QuoteFilter.Hidden))
        {
            text = text.ToString().Replace(QuoteFilter.Hidden, '"');
        }

        // ="007" is how exports stop Excel from dropping the zeros.
        return CellText.Trim(text is ['=', '"', .. var literal, '"'] && !literal.Contains('"') ? literal : text);
    }

    private void CheckLineBreaks(SepReader.Row row)
    {
        nextLine += row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n");
        for (var column = 0; column < Count; column++)
        {
            var cell = row[column].Span;
            if (cell.ContainsAny('\r', '\n') && (CellText.Trim(cell) is not ['"', .., '"'] || cell.Count('"') % 2 != 0))
            {
                throw Unclosed();
            }
        }
    }

    // Never skipped as one invalid row, because it hides an unknown number of rows.
    private RevisionGridException Unclosed() =>
        file.Refuse(
            "file",
            "a cell opens with a quote (\") that is not closed, so it runs into the rows below. Close or remove the quote.",
            Line
        );
}
