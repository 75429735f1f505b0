using System.Globalization;
using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Writes the input's rows in the input's order, with their revised risks at full precision.</summary>
internal static class RevisedRows
{
    private static readonly string[] Added = ["revised", "lower", "upper"];

    /// <summary>A row that was left out of the replay keeps its place, with no risk.</summary>
    public static void Write(TextWriter output, CaseHistory history, ReplayResult replay)
    {
        var columns = history.Table.Columns;
        output.WriteLine(CsvText.Row([.. columns.Select(name => Added.Contains(CellText.Fold(name)) ? $"input_{name}" : name), .. Added]));
        using var rows = history.Table.Rows();
        while (rows.MoveNext())
        {
            for (var column = 0; column < columns.Count; column++)
            {
                CsvText.WriteCell(output, rows[column]);
                output.Write(',');
            }

            WriteRisks(output, replay, history.CaseAt(rows.Line));
        }
    }

    private static void WriteRisks(TextWriter output, ReplayResult replay, int row)
    {
        Span<char> text = stackalloc char[96];
        output.WriteLine(
            row >= 0
            && text.TryWrite(CultureInfo.InvariantCulture, $"{replay.Revised[row]},{replay.Lower[row]},{replay.Upper[row]}", out var length)
                ? text[..length]
                : ",,"
        );
    }
}
