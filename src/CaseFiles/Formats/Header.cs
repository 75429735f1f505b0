namespace RevisionGrid.CaseFiles;

/// <summary>The row of column names, found among a table's first rows.</summary>
internal sealed record Header
{
    public const int SampleRows = 100;

    /// <summary>Stops a sample of very wide rows from filling the memory.</summary>
    private const int SampleCharacters = 4_000_000;

    public required string[] Cells { get; init; }

    public required int Line { get; init; }

    /// <summary>How many of the names that were looked for it holds.</summary>
    public int Known { get; private init; }

    /// <summary>The usual number of cells in the rows below.</summary>
    public int RowWidth { get; private init; }

    /// <summary>The share of the rows below that have as many cells as the header.</summary>
    public double Regularity { get; private init; }

    /// <summary>Whether <see cref="Cells"/> starts with an empty name that the file does not have, over its row names.</summary>
    public bool HasRowNames { get; init; }

    /// <summary>The first rows below.</summary>
    public IReadOnlyList<string[]> Below { get; private init; } = [];

    /// <summary>Whether the header and the first cell of each row are in quotes while numbers are not, as R writes them.</summary>
    public bool QuotesOnlyText { get; private init; }

    public int RowsAbove { get; private init; }

    /// <summary>A row above that looks like a case, which it would be wrong to pass over as a title.</summary>
    public int? DataAbove { get; private init; }

    /// <summary>Null if there is no row with anything in it.</summary>
    /// <param name="names">Folded names that a header is likely to hold.</param>
    public static Header? Find(RowSource source, IReadOnlySet<string> names)
    {
        var rows = Sample(source, names);
        if (rows.Count == 0)
        {
            return null;
        }

        // One familiar word may be a label in a title ("Site") or a value ("treated"), so it counts only in a full row with no numbers.
        var usual = Commonest(rows.Select(row => row.Filled));
        bool IsFull(Row row) => row.Filled >= usual || LacksOnlyRowName(row, rows);
        var familiar = rows.Where(row => row.Known > 1 || (row.Known == 1 && IsFull(row) && !row.Cells.Any(IsNumber)));
        var header = familiar.MaxBy(row => row.Known) ?? rows.First(IsFull);
        var below = rows.Where(row => row.Line > header.Line).ToList();
        var above = rows.Where(row => row.Line < header.Line).ToList();
        return new Header
        {
            Cells = header.Cells,
            Line = header.Line,
            Known = header.Known,
            RowWidth = below.Count == 0 ? header.Cells.Length : Commonest(below.Select(row => row.Cells.Length)),
            Regularity = below.Count == 0 ? 1 : below.Average(row => row.Cells.Length == header.Cells.Length ? 1 : 0),
            Below = below.ConvertAll(row => row.Cells),
            QuotesOnlyText = header.StartsQuoted && below.TrueForAll(row => row.StartsQuoted) && below.Exists(row => row.HasBareCell),
            RowsAbove = above.Count,
            DataAbove = above.Find(row => row.Filled * 2 > header.Filled && row.Cells.Count(IsNumber) >= Math.Min(2, header.Filled))?.Line,
        };
    }

    public string[] CellsBelow(int column) =>
        [.. Below.Where(row => row.Length == RowWidth && column < row.Length).Select(row => row[column])];

    private static bool LacksOnlyRowName(Row row, List<Row> rows) =>
        row == rows[0]
        && rows is [{ Filled: > 1 }, var next, ..]
        && next.Cells.Length == row.Filled + 1
        && next.Cells.Any(IsNumber)
        && !row.Cells.Any(IsNumber);

    private static List<Row> Sample(RowSource source, IReadOnlySet<string> names)
    {
        var rows = new List<Row>();
        try
        {
            var characters = 0;
            while (rows.Count < SampleRows && characters < SampleCharacters && source.MoveNext())
            {
                var cells = source.ToArray();
                var filled = Array.FindAll(cells, cell => cell.AsSpan().ContainsAnyExcept(TextTable.Separators));
                if (filled.Length > 0)
                {
                    var known = filled.Select(CellText.Fold).Distinct().Count(names.Contains);
                    var hasBareCell = cells.Where((cell, column) => cell.Length > 0 && !source.IsQuoted(column)).Any();
                    rows.Add(new Row(source.Line, cells, filled.Length, known, source.IsQuoted(0), hasBareCell));
                    characters += filled.Sum(cell => cell.Length);
                }
            }
        }
        catch (RevisionGridException fault) when (fault.Kind == ErrorKind.Invalid && rows.Count > 0)
        {
            // The separator on trial may be the wrong one. If it is right, reading the rows meets this fault again.
        }

        return rows;
    }

    private static int Commonest(IEnumerable<int> values) => values.CountBy(value => value).MaxBy(pair => (pair.Value, pair.Key)).Key;

    private static bool IsNumber(string cell) => NumberText.TryParse(cell.AsSpan().TrimEnd('%'), NumberText.MarkOf(cell, out _), out _);

    private sealed record Row(int Line, string[] Cells, int Filled, int Known, bool StartsQuoted, bool HasBareCell);
}
