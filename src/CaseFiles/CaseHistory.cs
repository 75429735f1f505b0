using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>A whole file of past cases, ready to replay, to import or to fit a prior on.</summary>
internal sealed class CaseHistory
{
    private readonly List<int> lines = [];
    private readonly List<string> ids = [];
    private readonly Dictionary<int, int> repeats;
    private readonly ValueColumns values;

    private CaseHistory(CaseReader reader, RevisionModel model, bool keepIds)
    {
        Cases = new CaseTable(model.InputNames.Count);
        var row = reader.Current;
        while (reader.MoveNext())
        {
            Cases.Add(reader.SiteName, row.Time, row.Score, row.Inputs, row.Outcome, row.Treated);
            lines.Add(row.Line);
            if (keepIds)
            {
                ids.Add(row.IdOrNumber);
            }
        }

        (Table, Notes, Warnings, Skipped) =
            Cases.Count > 0 ? (reader.Table, reader.Notes, reader.Warnings, reader.Skipped) : throw reader.NoCases();
        (repeats, values) = (reader.Repeats, reader.Columns.Values!);
    }

    /// <summary>In the file's order.</summary>
    public CaseTable Cases { get; }

    public Table Table { get; }

    /// <summary>How the file was read.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>What may be wrong with the data.</summary>
    public IReadOnlyList<string> Warnings { get; }

    public int Skipped { get; }

    public static CaseHistory Read(InputFile file, RevisionModel model, FileChoices choices, ReadOptions options)
    {
        using var reader = new CaseReader(file, model, choices, options);
        return new CaseHistory(reader, model, options.KeepIds);
    }

    /// <summary>Only if the history was read with <see cref="ReadOptions.KeepIds"/>.</summary>
    public string Id(int row) => ids[row];

    public Dictionary<string, CaseValue>? Values(int row) => values.Named(Cases.Inputs(row));

    /// <summary>The case that a line of the file holds or repeats; negative if the line was left out.</summary>
    public int CaseAt(int line) => lines.BinarySearch(repeats.GetValueOrDefault(line, line));
}
