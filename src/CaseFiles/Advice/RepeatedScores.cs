using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Notices a history that scores one stay many times, under a spec that would learn each score as a case of its own.</summary>
internal sealed class RepeatedScores(Table table, FileChoices choices, int idColumn)
{
    // The reader keeps one row for each id, so that column never repeats.
    private readonly StayColumn[] columns = [.. StayColumn.In(table).Where(column => column.Column != idColumn)];

    public void Add(DataRows row, FileCase kept)
    {
        foreach (var column in columns)
        {
            column.Add(row, kept);
        }
    }

    public IEnumerable<string> Warnings(CaseTable cases)
    {
        var repeating = Array.Find(columns, column => column.Repeats);
        if (repeating is null && !EventRuns.AreIn(cases))
        {
            yield break;
        }

        var sign = repeating is null
            ? "Events come in runs, at short spacing"
            : FormattableString.Invariant($"Column {CellText.Quote(repeating.Name)} has {repeating.RowsEach:0.#} rows for each value");
        yield return $"{sign}, so this looks like several scores for each stay. Learning each as a case counts one event many times, "
            + $"which harms the risks, narrows intervals and rings false alarms. If so, {choices.EpisodesRemedy}"
            + $"{choices.EpisodeColumnRemedy(repeating?.Name ?? "NAME")}.";
    }
}
