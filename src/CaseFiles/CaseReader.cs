using System.Runtime.InteropServices;
using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>
/// The one reader of users' files. It streams a table's cases in the file's order, each id once, and skips or refuses bad rows.
/// </summary>
internal sealed class CaseReader : IDisposable
{
    private const int RowsPerReport = 8192;

    private readonly FileChoices choices;
    private readonly ReadOptions options;
    private readonly DataRows rows;
    private readonly Dictionary<CaseKey, Kept> kept;
    private readonly Tally skipped = new();
    private readonly Tally repeated = new();
    private readonly Tally replaced = new();
    private readonly SkipHarm harm = new();
    private string? firstReason;

    /// <param name="model">Null for a file of outcomes.</param>
    public CaseReader(InputFile file, RevisionModel? model, FileChoices choices, ReadOptions options)
    {
        (this.choices, this.options) = (choices, options);
        Table = Table.Open(file, choices, CaseColumns.RolesOf(model, options));
        Columns = new CaseColumns(Table, choices, model, options);
        Current = new FileCase(model?.InputNames.Count ?? 0);
        kept = new(Columns.Ids.Column < 0 ? 0 : Math.Min(Table.RowsAtMost, file.Limits.Rows));
        if (choices.RepeatedIds == RepeatedIds.Last)
        {
            FindLastRows();
        }

        options.Skipped?.WriteLine(CsvText.Row(["row", "reason", .. Table.Columns]));
        rows = Table.Rows();
    }

    public Table Table { get; }

    public CaseColumns Columns { get; }

    public FileCase Current { get; }

    /// <summary>The cells that <see cref="Current"/> was read from.</summary>
    public DataRows Cells => rows;

    public string SiteName => Columns.Sites.SiteNames[Current.Site];

    public int Skipped => skipped.Count;

    /// <summary>By the line of a row that repeats another exactly, the line of that other.</summary>
    public Dictionary<int, int> Repeats { get; } = [];

    /// <summary>How the file was read. Complete after the last row.</summary>
    public IReadOnlyList<string> Notes => [.. Table.Notes.Concat(Columns.Notes).Append(rows.Note).OfType<string>()];

    /// <summary>What may be wrong with the data. Complete after the last row.</summary>
    public IReadOnlyList<string> Warnings => [.. OwnWarnings().Append(rows.Warning).OfType<string>().Concat(Columns.Warnings)];

    public bool MoveNext()
    {
        while (rows.MoveNext())
        {
            if (ReadRow() is { } fault)
            {
                Skip(fault);
            }
            else if (Current.Id.IsEmpty || IsKept())
            {
                Columns.Count(rows, Current);
                return true;
            }
        }

        Columns.Outcomes.Finish();
        return false;
    }

    /// <summary>For a file that has been read to its end without a single case.</summary>
    public RevisionGridException NoCases() =>
        Table.File.Refuse(
            "empty",
            Skipped > 0
                ? $"every row was skipped. Row {skipped.FirstLine}: {firstReason}."
                : "the file has column names but no cases. Add a row for each case below them."
        );

    public void Dispose() => rows.Dispose();

    private IEnumerable<string> OwnWarnings()
    {
        if (skipped.Count > 0)
        {
            var bias = harm.Loss is { } loss ? $" That is {loss}, so those that remain may mislead." : "";
            var save =
                options.Skipped is null && !choices.InForm ? $" To save them with their reasons, {choices.Remedy("skipped", "FILE")}." : "";
            yield return $"Skipped {skipped} as invalid: {firstReason}.{bias}{save}";
        }

        if (repeated.Count > 0)
        {
            yield return $"Ignored {repeated} with the same id and content as another row.";
        }

        if (replaced.Count > 0)
        {
            yield return $"Ignored {replaced} in favour of the {FileChoices.Spell(choices.RepeatedIds!.Value)} row with the same id.";
        }
    }

    private RowFault? ReadRow()
    {
        if (rows.Number % RowsPerReport == 0)
        {
            options.Stop.ThrowIfCancellationRequested();
            options.Progress?.Invoke(rows.Number, Table.RowsAtMost);
        }

        var fault = Columns.Read(rows, Current);
        harm.Add(fault is not null, fault is null ? Current.Outcome : Columns.Outcomes.Peek(rows));
        return fault;
    }

    /// <summary>Reads on to the end, because skipping is offered only if it would keep most rows of each outcome.</summary>
    private string RemedyForInvalidRow()
    {
        const string Correct = "Correct the row";
        try
        {
            while (rows.MoveNext())
            {
                _ = ReadRow();
            }
        }
        catch (RevisionGridException later) when (later.Kind == ErrorKind.Invalid)
        {
            // Skipping would only lead to that refusal.
            return $"{Correct}. There is also this: {later.Message}";
        }

        if (harm.Loss is not { } loss)
        {
            return $"{Correct}, or {choices.Remedy("skip-invalid")} to leave such rows out.";
        }

        var mayHaveRowNames = Table.Separator is not null && Table.Header.RowWidth == Table.Header.Cells.Length + 1;
        var rowNames = mayHaveRowNames ? $" If each row starts with a row name, as R writes, {choices.Remedy("row-names", "yes")}." : "";
        var formulas = Table.IsWorkbook ? $" {WorkbookTable.MayBeUncalculated}" : "";
        return $"{Correct} and those like it: {loss} are invalid, which is too many to leave out.{rowNames}{formulas}";
    }

    private void FindLastRows()
    {
        using var rows = Table.Rows();
        while (rows.MoveNext())
        {
            if (Columns.Read(rows, Current) is null && !Current.Id.IsEmpty)
            {
                kept[new CaseKey(Current.Key)] = new Kept(Current.Line, (uint)Current.Content);
            }
        }
    }

    private bool IsKept()
    {
        var row = new Kept(Current.Line, (uint)Current.Content);
        ref var kept = ref CollectionsMarshal.GetValueRefOrAddDefault(this.kept, new CaseKey(Current.Key), out var isKnown);
        if (!isKnown || kept.Line == row.Line)
        {
            kept = row;
            return true;
        }

        if (kept.Content == row.Content)
        {
            repeated.Add(row.Line);
            Repeats[row.Line] = kept.Line;
            return false;
        }

        if (IdColumn.IsRounded(Current.Id) && choices.RepeatedIds is null)
        {
            // These are different patients, so keeping one row of each id would lose the rest.
            var cause =
                $"the id {CellText.Quote(Current.Id)} is also in row {kept.Line}. It {IdColumn.RoundedCause}, "
                + $"or {choices.ColumnRemedy(Roles.Id, "")}";
            throw Table.File.Refuse("column", cause, row.Line, Table.Columns[Columns.Ids.Column]);
        }

        if (choices.RepeatedIds is null)
        {
            var cause =
                $"the id {CellText.Quote(Current.Id)} is also in row {kept.Line}, at the same site but with other values. "
                + RemediesForRepeatedId();
            throw Table.File.Refuse("repeated-ids", cause, row.Line, Table.Columns[Columns.Ids.Column]);
        }

        replaced.Add(row.Line);
        Save($"row {kept.Line} has the same id");
        return false;
    }

    /// <summary>Episodes come first, since taking a stay's scores as separate cases does harm.</summary>
    private string RemediesForRepeatedId()
    {
        var keepOne = $"To keep one row, {choices.Remedy("repeated-ids", "first", "last")}";
        var withoutIds = choices.ColumnRemedy(Roles.Id, "");
        var asEpisodes = choices.EpisodesRemedy + choices.EpisodeColumnRemedy(Table.Columns[Columns.Ids.Column]);
        return (options.Use, HasEpisodes: Columns.Episodes.Column >= 0) switch
        {
            (FileUse.Outcomes, _) => $"{keepOne}.",
            (FileUse.Predictions, true) => $"Each score of an episode needs an id of its own. {keepOne}.",
            (FileUse.Predictions, false) =>
                $"If a stay is scored many times, the model's spec needs episodes, and each score an id of its own. {keepOne}.",
            (_, true) => $"{keepOne}; if scores have no ids of their own, {withoutIds}",
            _ => $"If these are scores of one stay, {asEpisodes}. {keepOne}; only if each row is another patient's, {withoutIds}",
        };
    }

    private void Skip(RowFault fault)
    {
        var column = fault.Column < 0 ? null : Table.Columns[fault.Column];
        if (!choices.SkipInvalid)
        {
            var line = rows.Line;
            var remedy = fault.Remedy?.Invoke() ?? RemedyForInvalidRow();
            throw Table.File.Refuse(fault.Field, $"{fault.Cause}. {remedy}", line, column);
        }

        var reason = column is null ? fault.Cause : $"in column {CellText.Quote(column)}, {fault.Cause}";
        firstReason ??= reason;
        skipped.Add(rows.Line);
        Save(reason);
    }

    private void Save(string reason) => options.Skipped?.WriteLine(CsvText.Row([rows.Line, reason, .. rows.ToArray()]));

    /// <summary>96 bits in three words, which keeps an entry at 28 bytes where whole ids would take gigabytes.</summary>
    private readonly record struct CaseKey(uint Low, uint Middle, uint High)
    {
        public CaseKey(UInt128 hash)
            : this((uint)hash, (uint)(hash >> 32), (uint)(hash >> 64)) { }
    }

    private readonly record struct Kept(int Line, uint Content);
}
