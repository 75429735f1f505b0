namespace RevisionGrid.CaseFiles;

/// <summary>The row of column names, found among a table's first rows.</summary>
internal sealed record Header
{
    private const int SampleRows = 100;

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
        var header = rows.Where(row => row.Known > 1 || (row.Known == 1 && row.Filled >= usual && !row.Cells.Any(IsNumber)))
            .MaxBy(row => row.Known)
            ?? rows.First(row => row.Filled >= usual);
        var below = rows.Where(row => row.Line > header.Line).ToList();
        var above = rows.Where(row => row.Line < header.Line).ToList();
        return new Header
        {
            Cells = header.Cells,
            Line = header.Line,
            Known = header.Known,
            RowWidth = below.Count == 0 ? header.Cells.Length : Commonest(below.Select(row => row.Cells.Length)),
            Regularity = below.Count == 0 ? 1 : below.Average(row => row.Cells.Length == header.Cells.Length ? 1 : 0),
            RowsAbove = above.Count,
            DataAbove = above.Find(row => row.Filled * 2 > header.Filled && row.Cells.Count(IsNumber) >= Math.Min(2, header.Filled))?.Line,
        };
    }

    private static List<Row> Sample(RowSource source, IReadOnlySet<string> names)
    {
        var rows = new List<Row>();
        try
        {
            var characters = 0;
            while (rows.Count < SampleRows && characters < SampleCharacters && source.MoveNext())
            {
                var cells = source.ToArray();
                var filled = Array.FindAll(cells, cell => cell.AsSpan().ContainsAnyExcept(Table.Separators));
                if (filled.Length > 0)
                {
                    rows.Add(new Row(source.Line, cells, filled.Length, filled.Select(CellText.Fold).Distinct().Count(names.Contains)));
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

    private sealed record Row(int Line, string[] Cells, int Filled, int Known);
}
