using ExcelDataReader;

namespace RevisionGrid.CaseFiles;

/// <summary>A cell merged over several rows shows its value beside each, but a workbook stores it only in the first.</summary>
internal sealed class MergedCells(IEnumerable<CellRange>? ranges)
{
    private readonly Queue<CellRange> waiting = new((ranges ?? []).Where(IsTall).OrderBy(range => range.FromRow));
    private readonly Dictionary<int, (int LastLine, string Text, bool IsNumber)> open = [];

    public int LastLine { get; } = (ranges ?? []).Where(IsTall).Select(range => range.ToRow + 1).DefaultIfEmpty().Max();

    /// <summary>Takes the values of the merged cells that start in the source's current row.</summary>
    public void Enter(RowSource row)
    {
        while (waiting.TryPeek(out var range) && range.FromRow < row.Line)
        {
            waiting.Dequeue();
            open[range.FromColumn] = (range.ToRow + 1, row[range.FromColumn].ToString(), row.IsNumber(range.FromColumn));
        }
    }

    public (string Text, bool IsNumber)? Over(int line, int column) =>
        open.TryGetValue(column, out var cell) && line <= cell.LastLine ? (cell.Text, cell.IsNumber) : null;

    private static bool IsTall(CellRange range) => range.ToRow > range.FromRow && range is { FromRow: >= 0, FromColumn: >= 0 };
}
