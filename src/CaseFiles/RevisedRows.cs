using System.Globalization;
using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Writes the input's rows in the input's order, with their revised risks at full precision.</summary>
internal static class RevisedRows
{
    private static readonly string[] Added = ["revised", "lower", "upper"];
    private static readonly string[] AddedForEpisodes = [.. Added, "counted", "uncounted"];

    /// <summary>A row that was left out of the replay keeps its place, with no risk.</summary>
    public static void Write(TextWriter output, CaseHistory history, ReplayResult replay)
    {
        var columns = history.Table.Columns;
        var added = replay.Model.HasEpisodes ? AddedForEpisodes : Added;
        output.WriteLine(CsvText.Row([.. columns.Select(name => added.Contains(CellText.Fold(name)) ? $"input_{name}" : name), .. added]));
        using var rows = history.Table.Rows();
        while (rows.MoveNext())
        {
            for (var column = 0; column < columns.Count; column++)
            {
                CsvText.WriteCell(output, rows[column]);
                output.Write(',');
            }

            var row = history.CaseAt(rows.Line);
            WriteRisks(output, replay, row);
            output.WriteLine(replay.Model.HasEpisodes ? Counted(replay, row, history.IsRepeat(rows.Line)) : "");
        }
    }

    /// <summary>A row that repeats another exactly shares its risk, but only that other counts.</summary>
    private static string Counted(ReplayResult replay, int row, bool isRepeat)
    {
        if (row < 0 || isRepeat)
        {
            return ",0,";
        }

        return replay.WhyUncounted(row) is { } why ? $",0,{ContractJson.Name(why)}" : ",1,";
    }

    private static void WriteRisks(TextWriter output, ReplayResult replay, int row)
    {
        Span<char> text = stackalloc char[96];
        output.Write(
            row >= 0
            && text.TryWrite(CultureInfo.InvariantCulture, $"{replay.Revised[row]},{replay.Lower[row]},{replay.Upper[row]}", out var length)
                ? text[..length]
                : ",,"
        );
    }
}
