using System.Text.RegularExpressions;

namespace RevisionGrid.CaseFiles;

/// <summary>Cells with one space between them, as R's write.table gives by default. It quotes text, but not a date with its time.</summary>
internal sealed partial class SpacedRows(InputFile file, TextReader text) : RowSource
{
    private readonly List<Range> cells = [];
    private string line = "";

    public override bool MoveNext()
    {
        if (text.ReadLine() is not { } next)
        {
            return false;
        }

        line = next.TrimStart('\ufeff');
        Line++;
        cells.Clear();
        foreach (var cell in CellPattern().EnumerateMatches(line + ' '))
        {
            cells.Add(cell.Index..(cell.Index + cell.Length - 1));
        }

        Count = cells.Count;
        return Count <= FileLimits.Columns ? true : throw file.TooLarge(FileLimits.ColumnsText, Line);
    }

    public override bool IsQuoted(int column) => column < Count && line.AsSpan(cells[column]) is ['"', .., '"'];

    public override void Dispose() => text.Dispose();

    protected override ReadOnlySpan<char> Cell(int column)
    {
        var cell = line.AsSpan(cells[column]);
        if (cell is ['"', .. var quoted, '"'])
        {
            cell = quoted.Contains('"') ? EscapedQuote().Replace(quoted.ToString(), "\"") : quoted;
        }

        return CellText.Trim(cell);
    }

    [GeneratedRegex(@"(""([^""\\]|\\.|"""")*""|\d{4}-\d\d-\d\d \d\d:\d\d[^ ]*|[^ ]*) ", RegexOptions.NonBacktracking)]
    private static partial Regex CellPattern();

    [GeneratedRegex(@"[\\""]""")]
    private static partial Regex EscapedQuote();
}
