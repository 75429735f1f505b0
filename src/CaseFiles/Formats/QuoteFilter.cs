namespace RevisionGrid.CaseFiles;

/// <summary>
/// Hides a quote in the middle of a cell, as in <c>5" tall</c>. Sep takes every quote to open or close a quoted stretch,
/// so two such cells would swallow the rows between them.
/// </summary>
internal sealed class QuoteFilter(TextReader text, char separator) : TextReader
{
    /// <summary>A noncharacter, which the scan of the file has shown it not to hold.</summary>
    public const char Hidden = '\uffff';

    private bool inQuotes;
    private bool mayOpen = true;

    /// <summary>Whether any quote has passed, so that a file with none pays nothing for them.</summary>
    public bool HasQuotes { get; private set; }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        var read = text.Read(buffer);
        var rest = buffer[..read];
        while (!rest.IsEmpty)
        {
            var quote = rest.IndexOf('"');
            if (!inQuotes && (quote < 0 ? rest : rest[..quote]).TrimEnd(" \ufeff") is [.., var before])
            {
                mayOpen = before == separator || before is '\r' or '\n';
            }

            if (quote < 0)
            {
                break;
            }

            // After a closing quote another may open at once: that is a doubled quote inside the cell.
            HasQuotes = true;
            if (mayOpen)
            {
                inQuotes = !inQuotes;
            }
            else
            {
                rest[quote] = Hidden;
            }

            rest = rest[(quote + 1)..];
        }

        return read;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }
}
