using System.Text;

namespace RevisionGrid.CaseFiles;

/// <summary>A first pass over a text file in constant memory. It refuses one past the limits, and finds bytes that do not decode.</summary>
internal sealed class TextScan
{
    /// <summary>Stands for bytes that do not decode. It is a noncharacter, so no real text holds it.</summary>
    private const char Invalid = '\uffff';

    /// <summary>Blank lines and line breaks in cells are not rows, but they must end somewhere.</summary>
    private const int LinesPerRow = 3;

    private const int Chunk = 1 << 16;

    private int lineLength;
    private bool afterReturn;

    public int Lines { get; private set; } = 1;

    public int? FirstInvalidLine { get; private set; }

    public bool HasValidNonAscii { get; private set; }

    public bool HasInvalidRun { get; private set; }

    public static TextScan Of(InputFile file, Encoding encoding)
    {
        var scan = new TextScan();
        var decoder = encoding.GetDecoder();
        decoder.Fallback = new DecoderReplacementFallback(Invalid.ToString());
        var (bytes, text) = (new byte[Chunk], new char[(2 * Chunk) + 8]);
        using var content = file.OpenContent();
        long total = 0,
            read = -1;
        while (read != 0)
        {
            total += read = content.Read(bytes);
            if (total > file.Limits.Bytes)
            {
                throw file.TooLarge(file.Limits.BytesText);
            }

            var decoded = text.AsSpan(0, decoder.GetChars(bytes.AsSpan(0, (int)read), text, flush: read == 0));
            scan.CheckDecoding(decoded);
            scan.CountLines(decoded, file);
        }

        return scan;
    }

    private static int LineEnds(ReadOnlySpan<char> text) =>
        text.Count('\n') + (text.Contains('\r') ? text.Count('\r') - text.Count("\r\n") : 0);

    private void CheckDecoding(ReadOnlySpan<char> text)
    {
        HasValidNonAscii = HasValidNonAscii || text.ContainsAnyInRange('\x80', (char)(Invalid - 1));
        if (text.IndexOf(Invalid) is var at and >= 0)
        {
            FirstInvalidLine ??= Lines + LineEnds(text[..at]) - (afterReturn && text[0] == '\n' ? 1 : 0);
            HasInvalidRun = HasInvalidRun || text.Contains([Invalid, Invalid, Invalid, Invalid], StringComparison.Ordinal);
        }
    }

    private void CountLines(ReadOnlySpan<char> text, InputFile file)
    {
        var first = text.IndexOfAny('\r', '\n');
        if (lineLength + (first < 0 ? text.Length : first) > file.Limits.RowCharacters)
        {
            throw file.TooLarge(file.Limits.RowText, Lines);
        }

        lineLength = first < 0 ? lineLength + text.Length : text.Length - 1 - text.LastIndexOfAny('\r', '\n');
        Lines += LineEnds(text) - (afterReturn && text is ['\n', ..] ? 1 : 0);
        afterReturn = text is [.., '\r'];
        if (Lines > (long)LinesPerRow * file.Limits.Rows)
        {
            throw file.TooLarge(file.Limits.RowsText);
        }
    }
}
