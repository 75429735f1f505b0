namespace RevisionGrid.CaseFiles;

/// <summary>
/// The table in a file, found by its content and never by its name: its columns, and a way to read its rows again and again.
/// </summary>
internal sealed class Table(InputFile file, Header header, int lines, Func<RowSource> open)
{
    private readonly Dictionary<int, string[]> samples = [];

    public InputFile File { get; } = file;

    public Header Header { get; } = header;

    /// <summary>As the header spells them. Some may be empty or alike.</summary>
    public IReadOnlyList<string> Columns { get; } = header.Cells[..(Array.FindLastIndex(header.Cells, cell => cell.Length > 0) + 1)];

    public int RowsAtMost { get; } = Math.Max(0, lines - header.Line);

    /// <summary>Null unless the file is delimited text.</summary>
    public char? Separator { get; init; }

    public bool IsCommaSeparated => Separator == ',';

    public bool IsWorkbook { get; init; }

    /// <summary>What was assumed or passed over to get at the table.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>
    /// By column, the line from which its cells do not hold their values, and why. It matters only if the column is used.
    /// </summary>
    public Dictionary<int, (int Line, string Cause)> Unreadable { get; } = [];

    /// <summary>By column, the values that the user says stand for a missing one.</summary>
    public Dictionary<int, Codes> MissingCodes { get; } = [];

    /// <param name="names">Of the columns that are wanted, which tell the header from a title and the data from other sheets.</param>
    public static Table Open(InputFile file, FileChoices choices, IEnumerable<string> names)
    {
        var known = names.Concat(choices.Columns.Values).Select(CellText.Fold).ToHashSet();
        var table = file switch
        {
            _ when ParquetFooter.IsParquet(file) => ParquetFooter.OpenTable(file),
            _ when WorkbookSize.IsWorkbook(file) => WorkbookTable.Open(file, choices, known),
            _ => TextTable.Open(file, choices, known),
        };
        if (table.Header is { DataAbove: { } line, Known: > 0 })
        {
            var cause = $"this looks like a case, but the column names are below it, in row {table.Header.Line}. Move them to the top.";
            throw file.Refuse("file", cause, line);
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

    public static RevisionGridException Empty(InputFile file) =>
        file.Refuse("empty", "the file is empty. It needs a row of column names, then a row for each case.");

    public DataRows Rows() => new(this, open());

    /// <summary>A column's cells in the first rows.</summary>
    public string[] Sample(int column)
    {
        if (!samples.TryGetValue(column, out var cells))
        {
            samples[column] = cells = Header.Line > 0 ? Header.CellsBelow(column) : [.. Values(column).Take(Header.SampleRows)];
        }

        return cells;
    }

    /// <summary>A pass over one column, without the rows whose cells may have shifted.</summary>
    public IEnumerable<string> Values(int column)
    {
        using var rows = Rows();
        while (rows.MoveNext())
        {
            if (rows.Fault is null)
            {
                yield return rows.Value(column).ToString();
            }
        }
    }
}
