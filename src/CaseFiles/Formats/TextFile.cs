using System.Text;

namespace RevisionGrid.CaseFiles;

/// <summary>A text file whose encoding is settled and whose size is known to be within the limits.</summary>
internal sealed class TextFile
{
    private const int Windows1252 = 1252;

    private readonly InputFile file;
    private readonly Encoding encoding;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private TextFile(InputFile file, Encoding encoding, int lines)
    {
        this.file = file;
        this.encoding = encoding;
        Lines = lines;
    }

    public int Lines { get; }

    public string? Note { get; private init; }

    public static TextFile Of(InputFile file, FileChoices choices)
    {
        try
        {
            return Settle(file, choices);
        }
        catch (InvalidDataException)
        {
            throw file.Refuse("file", "the gzip data is damaged or cut short. Copy or compress the file again.");
        }
    }

    public TextReader Open() => new StreamReader(file.OpenContent(), encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);

    private static TextFile Settle(InputFile file, FileChoices choices)
    {
        var start = new byte[4096];
        using (var content = file.OpenContent())
        {
            Array.Resize(ref start, content.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
        }

        var stated = Marked(start) ?? Named(choices.Encoding) ?? UnmarkedUtf16(start);
        var encoding = stated ?? Encoding.UTF8;
        var controls = encoding.GetString(start).Count(c => c is > '\0' and < '\t' or > '\r' and < '\x1a');
        if (controls * 100 > start.Length || start is [0x50, 0x4b, 3, 4, ..])
        {
            var cause = start.AsSpan().StartsWith("PARE"u8)
                ? "this Parquet file is encrypted. Export it without encryption."
                : "this is not text, Parquet or an Excel workbook. Export the data as one of those; only text may be gzipped.";
            throw file.Refuse("file", cause);
        }

        var scan = TextScan.Of(file, encoding);
        if (scan.FirstInvalidLine is not { } line)
        {
            return new TextFile(file, encoding, scan.Lines);
        }

        // Western text has an accent here and there. Other scripts come in runs, and some of their bytes pass for UTF-8.
        if (stated is null && !scan.HasValidNonAscii && !scan.HasInvalidRun)
        {
            var note =
                $"Row {line} is not UTF-8, so the file is read as Windows-1252. If names look wrong, {choices.Remedy("encoding", "NAME")}.";
            return new TextFile(file, Encoding.GetEncoding(Windows1252), scan.Lines) { Note = note };
        }

        var remedy =
            $"Save the file again as UTF-8, or {choices.Remedy("encoding", "NAME")}, such as windows-1252, windows-1251, shift_jis or gbk.";
        throw file.Refuse(
            "encoding",
            $"the text is not valid {encoding.WebName}: it is in another encoding, or a mix of two. {remedy}",
            line
        );
    }

    private static Encoding? Marked(byte[] start) =>
        Array.Find([Encoding.UTF32, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode], encoding =>
            start.AsSpan().StartsWith(encoding.Preamble)
        );

    /// <summary>As SQL Server's bcp writes it: in mostly Latin text, every other byte is zero.</summary>
    private static Encoding? UnmarkedUtf16(byte[] start)
    {
        var (even, odd) = (start.Where((b, i) => b == 0 && i % 2 == 0).Count(), start.Where((b, i) => b == 0 && i % 2 == 1).Count());
        if (odd * 4 > start.Length && even * 10 < odd)
        {
            return Encoding.Unicode;
        }

        return even * 4 > start.Length && odd * 10 < even ? Encoding.BigEndianUnicode : null;
    }

    private static Encoding? Named(string? name)
    {
        try
        {
            return name switch
            {
                null => null,
                "utf8" or "UTF8" => Encoding.UTF8,
                _ => ushort.TryParse(name.AsSpan().TrimStart("cpCP"), out var page) && page > 0
                    ? Encoding.GetEncoding(page)
                    : Encoding.GetEncoding(name),
            };
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw RevisionGridException.Invalid(
                "encoding",
                $"There is no encoding {CellText.Quote(name)}. Give a name such as utf-8, utf-16 or windows-1252."
            );
        }
    }
}
