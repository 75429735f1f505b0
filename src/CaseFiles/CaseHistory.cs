using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>A whole file of past cases, ready to replay, to import or to fit a prior on.</summary>
internal sealed class CaseHistory
{
    private readonly List<int> lines = [];
    private readonly List<string> ids = [];
    private readonly Dictionary<int, int> repeats;
    private readonly ValueColumns values;

    private CaseHistory(CaseReader reader, RevisionModel model, FileChoices choices, ReadOptions options)
    {
        Cases = new CaseTable(model.InputNames.Count);
        Cases.Reserve(lines.Capacity = Math.Min(reader.Table.RowsAtMost, reader.Table.File.Limits.Rows));
        var row = reader.Current;
        var events = options.Events is null ? null : new EventMatch(options.Events, isImported: options.KeepIds);
        var repeatedScores = model.HasEpisodes ? null : new RepeatedScores(reader.Table, choices, reader.Columns.Ids.Column);
        while (reader.MoveNext())
        {
            events?.Offer(row, Cases.Count);
            repeatedScores?.Add(reader.Cells, row);
            Cases.Add(reader.SiteName, row.Time, row.Score, row.Inputs, row.Outcome, row.Treated, row.EpisodeOrNull);
            lines.Add(row.Line);
            if (options.KeepIds)
            {
                ids.Add(row.IdOrNumber);
            }
        }

        (Table, Notes, Skipped) = Cases.Count > 0 ? (reader.Table, reader.Notes, reader.Skipped) : throw reader.NoCases();
        events?.AddTo(Cases, casesHaveIds: reader.Columns.Ids.Column >= 0);
        (Events, EarlyEvents) = (events?.Counts, events?.Early ?? []);
        Labels = model.HasEpisodes || events is not null ? new TableLabels(model, Cases, Cases.TimeOrder()) : null;
        if (model.HasEpisodes && options.KeepIds)
        {
            Notes = [.. Notes, LabelAdvice.Counted(model, Cases, Labels!)];
        }

        Warnings =
        [
            .. reader.Warnings,
            .. repeatedScores?.Warnings(Cases) ?? [],
            .. events?.Warnings ?? [],
            .. Labels is null ? [] : LabelAdvice.Warnings(model, Cases, Labels),
        ];
        (repeats, values) = (reader.Repeats, reader.Columns.Values!);
    }

    /// <summary>In the file's order.</summary>
    public CaseTable Cases { get; }

    public Table Table { get; }

    /// <summary>Null if the history came without a table of events.</summary>
    public EventCounts? Events { get; }

    /// <summary>Events at the history's sites that match none of its cases.</summary>
    public IReadOnlyList<FileEvent> EarlyEvents { get; }

    /// <summary>Null if there are neither episodes nor events, so that each row stands as it is.</summary>
    public TableLabels? Labels { get; }

    /// <summary>How the file was read.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>What may be wrong with the data.</summary>
    public IReadOnlyList<string> Warnings { get; }

    public int Skipped { get; }

    public static CaseHistory Read(InputFile file, RevisionModel model, FileChoices choices, ReadOptions options)
    {
        using var reader = new CaseReader(file, model, choices, options);
        return new CaseHistory(reader, model, choices, options);
    }

    /// <summary>Only if the history was read with <see cref="ReadOptions.KeepIds"/>.</summary>
    public string Id(int row) => ids[row];

    public Dictionary<string, CaseValue>? Values(int row) => values.Named(Cases.Inputs(row));

    public bool IsRepeat(int line) => repeats.ContainsKey(line);

    /// <summary>The case that a line of the file holds or repeats; negative if the line was left out.</summary>
    public int CaseAt(int line) => lines.BinarySearch(repeats.GetValueOrDefault(line, line));
}
