using System.Text.RegularExpressions;

namespace RevisionGrid.CaseFiles;

/// <summary>Finds the table in a text file: JSON Lines, or cells with a separator.</summary>
internal static partial class TextTable
{
    /// <summary>In order of preference, where a file would read equally well with two.</summary>
    public const string Separators = ",;\t|";

    private const char Space = ' ';

    public static Table Open(InputFile file, FileChoices choices, HashSet<string> known)
    {
        var text = TextFile.Of(file, choices);
        var table = Start(text) switch
        {
            ['{', '"' or '}', ..] => new Table(file, JsonHeader(file, text), text.Lines, () => new JsonRows(file, text.Open())),
            ['[', '{' or ']', ..] => throw file.Refuse(
                "file",
                "this is a JSON array. Write JSON Lines, one object to a line, as jq -c '.[]' does."
            ),
            var start when Markup().IsMatch(start) => throw MarkupRefusal(file, start),
            _ => Delimited(file, text, choices, known),
        };
        if (text.Note is { } note)
        {
            table.Notes.Add(note);
        }

        return table;
    }

    [GeneratedRegex(@"^(<(\?xml|!doctype|!--|html|head|meta|style|body|div|table)|MIME-Version:)|<table.*<t[rhd]", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();

    private static RevisionGridException MarkupRefusal(InputFile file, string start)
    {
        var isXml = start.StartsWith("<?xml", StringComparison.Ordinal) && !start.Contains("<html", StringComparison.OrdinalIgnoreCase);
        var kind = isXml ? "XML" : "HTML, a web page";
        return file.Refuse("file", $"this is {kind}, whatever its name says. Open it in a spreadsheet, and save it as xlsx or CSV.");
    }

    /// <summary>The first characters that are neither space nor remarks. Only markup is followed past the first line.</summary>
    private static string Start(TextFile text)
    {
        var start = new char[1024];
        using var reader = text.Open();
        var lines = new string(start, 0, reader.ReadBlock(start)).Split('\r', '\n').SkipWhile(line => JsonRows.IsRemark(line));
        var packed = string.Concat(lines.SelectMany(line => line).Where(c => !char.IsWhiteSpace(c) && c != '\ufeff'));
        return packed is ['<', ..] ? packed : packed[..Math.Min(packed.Length, "MIME-Version:".Length)];
    }

    private static Table Delimited(InputFile file, TextFile text, FileChoices choices, HashSet<string> known)
    {
        RowSource Rows(char separator) =>
            separator == Space ? new SpacedRows(file, text.Open()) : new DelimitedRows(file, text.Open(), separator);

        Header? Try(char separator)
        {
            using var rows = Rows(separator);
            return Header.Find(rows, known);
        }

        var (separator, best) = Separators
            .Select(candidate => (Separator: candidate, Header: Try(candidate)))
            .MaxBy(trial => Rank(trial.Header));
        var header = best ?? throw Table.Empty(file);

        // Titles and names hold spaces too, so spaces separate cells only where nothing else does.
        if (header.Known == 0 && Try(Space) is { Cells.Length: > 1 } spaced)
        {
            var isRegular = spaced.RowWidth - spaced.Cells.Length is 0 or 1;
            if (isRegular && (spaced.Known > 1 || header.Cells.Length == 1))
            {
                (separator, header) = (Space, spaced);
            }
        }

        if (!RowNames.ArePresent(file, header, separator, choices))
        {
            return new Table(file, header, text.Lines, () => Rows(separator)) { Separator = separator };
        }

        // R's write.csv gives the same file with an empty name over the first column.
        var named = header with { Cells = ["", .. header.Cells], HasRowNames = true };
        return new Table(file, named, text.Lines, () => Rows(separator))
        {
            Separator = separator,
            Notes = { "Each row has one cell more than the header, so its first is passed over as a row name, as R writes them." },
        };
    }

    private static (int Known, bool IsSplit, double Regularity, int Width) Rank(Header? header) =>
        header is null ? default : (header.Known, header.Cells.Length > 1, header.Regularity, header.Cells.Length);

    /// <summary>A key may first appear on the last line, as an outcome does in a file sorted newest first.</summary>
    private static Header JsonHeader(InputFile file, TextFile text)
    {
        using var rows = new JsonRows(file, text.Open());
        var faults = new Tally();
        var hasObject = false;
        while (rows.MoveNext() && (hasObject || faults.Count < 100))
        {
            hasObject |= rows is { Fault: null, Count: > 0 };
            faults.AddIf(rows.Fault is not null, rows.Line);
        }

        if (hasObject)
        {
            return new Header { Cells = [.. rows.Columns], Line = 0 };
        }

        const string Cause = "the line is not one whole JSON object, with each key once. Write one object to a line, as jq -c does.";
        throw faults.Count == 0 ? Table.Empty(file) : file.Refuse("file", Cause, faults.FirstLine);
    }
}
