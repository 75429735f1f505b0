namespace RevisionGrid.CaseFiles;

/// <summary>The table in a file, found by its content and never by its name: format, columns, and a way to read its rows again and again.</summary>
internal sealed class Table
{
    /// <summary>In order of preference, where a file would read equally well with two.</summary>
    public const string Separators = ",;\t|";

    private readonly Func<RowSource> open;

    private Table(InputFile file, Header header, int lines, Func<RowSource> open)
    {
        File = file;
        Header = header;
        RowsAtMost = Math.Max(0, lines - header.Line);
        Columns = header.Cells[..(Array.FindLastIndex(header.Cells, cell => cell.Length > 0) + 1)];
        this.open = open;
    }

    public InputFile File { get; }

    public Header Header { get; }

    /// <summary>As the header spells them. Some may be empty or alike.</summary>
    public IReadOnlyList<string> Columns { get; }

    public int RowsAtMost { get; }

    /// <summary>Null unless the file is delimited text.</summary>
    public char? Separator { get; private init; }

    public bool IsCommaSeparated => Separator == ',';

    /// <summary>What was assumed or passed over to get at the table.</summary>
    public List<string> Notes { get; private init; } = [];

    /// <param name="names">Of the columns that are wanted, which tell the header from a title and the data from other sheets.</param>
    public static Table Open(InputFile file, FileChoices choices, IEnumerable<string> names)
    {
        var known = names.Concat(choices.Columns.Values).Select(CellText.Fold).ToHashSet();
        var table = WorkbookSize.IsWorkbook(file) ? OpenWorkbook(file, choices, known) : OpenText(file, choices, known);
        if (table.Header is { DataAbove: { } line, Known: > 0 })
        {
            throw file.Refuse(
                "file",
                $"this looks like a case, but the column names are below it, in row {table.Header.Line}. Move them to the top.",
                line
            );
        }

        if (table.Header.RowsAbove > 0)
        {
            table.Notes.Add($"The column names are in row {table.Header.Line}; what is above them is ignored.");
        }

        if (table.RowsAtMost > file.Limits.Rows)
        {
            // Counting keeps nothing, so a file past the limit is refused before it fills the memory.
            using var rows = table.Rows();
            while (rows.MoveNext()) { }
        }

        return table;
    }

    /// <summary>The names of a workbook's sheets; none for any other file.</summary>
    public static IReadOnlyList<string> Sheets(InputFile file) =>
        WorkbookSize.IsWorkbook(file) ? [.. SurveySheets(file, []).Select(sheet => sheet.Name)] : [];

    public DataRows Rows() => new(this, open());

    private static Table OpenText(InputFile file, FileChoices choices, HashSet<string> known)
    {
        var text = TextFile.Of(file, choices);
        List<string> notes = text.Note is null ? [] : [text.Note];
        var start = new char[1024];
        using (var reader = text.Open())
        {
            Array.Resize(ref start, reader.ReadBlock(start));
        }

        switch (
            string.Concat(
                new string(start)
                    .Split('\r', '\n')
                    .SkipWhile(line => JsonRows.IsRemark(line))
                    .SelectMany(line => line)
                    .Where(c => !char.IsWhiteSpace(c) && c != '\ufeff')
            )
        )
        {
            case ['{', '"' or '}', ..]:
                return new Table(file, JsonHeader(file, text), text.Lines, () => new JsonRows(file, text.Open())) { Notes = notes };
            case ['[', '{' or ']', ..]:
                throw file.Refuse("file", "this is a JSON array. Write JSON Lines, one object to a line, as jq -c '.[]' does.");
        }

        var (separator, header) = Separators
            .Select(candidate =>
            {
                using var rows = new DelimitedRows(file, text.Open(), candidate);
                return (Separator: candidate, Header: Header.Find(rows, known));
            })
            .MaxBy(trial =>
                trial.Header is { } found ? (found.Known, found.Cells.Length > 1, found.Regularity, found.Cells.Length) : default
            );
        return new Table(file, header ?? throw Empty(file), text.Lines, () => new DelimitedRows(file, text.Open(), separator))
        {
            Separator = separator,
            Notes = notes,
        };
    }

    /// <summary>A key may first appear on the last line, as an outcome does in a file sorted newest first.</summary>
    private static Header JsonHeader(InputFile file, TextFile text)
    {
        using var rows = new JsonRows(file, text.Open());
        var (objects, faults, firstFault) = (0, 0, 0);
        while (rows.MoveNext() && (objects > 0 || faults < 100))
        {
            firstFault = faults == 0 ? rows.Line : firstFault;
            _ = rows.Fault is null ? objects += Math.Sign(rows.Count) : faults++;
        }

        return objects > 0 ? new Header { Cells = [.. rows.Columns], Line = 0 }
            : faults == 0 ? throw Empty(file)
            : throw file.Refuse(
                "file",
                "the line is not one whole JSON object, with each key once. Write one object to a line, as jq -c does.",
                firstFault
            );
    }

    private static Table OpenWorkbook(InputFile file, FileChoices choices, HashSet<string> known)
    {
        var sheets = SurveySheets(file, known);
        var candidates = sheets.FindAll(sheet =>
            choices.Sheet is { } name ? CellText.Fold(sheet.Name) == CellText.Fold(name) : sheet is { IsVisible: true, Header: not null }
        );
        var wanted = Math.Min(2, candidates.Select(sheet => sheet.Header?.Known ?? 0).DefaultIfEmpty().Max());
        candidates.RemoveAll(sheet => sheet.Header?.Known < wanted);
        var chosen = candidates switch
        {
            [var only] => only,
            [] when choices.Sheet is null => throw Empty(file),
            [] => throw file.Refuse(
                "sheet",
                $"there is no sheet {CellText.Quote(choices.Sheet)}. The sheets are {CellText.QuoteAll([.. sheets.Select(sheet => sheet.Name)], 20)}."
            ),
            _ => throw file.Refuse(
                "sheet",
                $"more than one sheet could hold the cases. To say which, {choices.Remedy("sheet", [.. candidates.Take(12).Select(sheet => sheet.Name)])}."
            ),
        };
        return new Table(file, chosen.Header ?? throw Empty(file), chosen.Lines, () => new WorkbookRows(file, chosen.Index))
        {
            Notes = sheets.Count > 1 && choices.Sheet is null ? [$"The cases are read from the sheet {CellText.Quote(chosen.Name)}."] : [],
        };
    }

    private static List<Sheet> SurveySheets(InputFile file, HashSet<string> known)
    {
        WorkbookSize.Check(file);
        var sheets = new List<Sheet>();
        using var rows = new WorkbookRows(file);
        do
        {
            sheets.Add(new Sheet(sheets.Count, rows.Sheet, rows.IsVisible, rows.Lines, Header.Find(rows, known)));
        } while (rows.NextSheet());
        return sheets;
    }

    private static RevisionGridException Empty(InputFile file) =>
        file.Refuse("empty", "the file is empty. It needs a row of column names, then a row for each case.");

    private sealed record Sheet(int Index, string Name, bool IsVisible, int Lines, Header? Header);
}
