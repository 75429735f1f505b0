using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>A whole table of events: a row for each, by episode or id, and with its site and time if it has them.</summary>
internal sealed class EventFile
{
    private const int RowsPerReport = 8192;

    private static readonly string[] OwnRoles = [Roles.Episode, Roles.Id, Roles.Site, Roles.Time, Roles.Outcome];

    private readonly FileChoices choices;
    private readonly ColumnMatch match;
    private readonly IdColumn episodes;
    private readonly IdColumn ids;
    private readonly OutcomeColumn? outcomes;
    private readonly TimeColumn? times;
    private readonly SiteColumn sites = new();
    private readonly int site;
    private readonly int time;
    private readonly int withdrawn;
    private readonly bool needsTimes;
    private readonly bool needsSites;
    private readonly List<FileEvent> events = [];
    private readonly Tally skipped = new();
    private readonly Tally nonEvents = new();
    private string? firstReason;

    private EventFile(Table table, RevisionModel model, FileChoices choices, ReadOptions options)
    {
        (Table, this.choices) = (table, choices);
        match = new ColumnMatch(table, choices, [.. OwnRoles.Union(Roles.Of(model))], choicesAreShared: false);
        var episode = match.Find(Roles.Episode, model.HasEpisodes ? Need.Optional : Need.Unused);
        var id = match.Find(Roles.Id, Need.Optional);
        if (episode < 0 && id < 0)
        {
            RefuseWithoutKey(model);
        }

        episodes = new IdColumn(Table, episode, Roles.Episode, isNeeded: id < 0);
        ids = new IdColumn(Table, id, Roles.Id, isNeeded: true);
        needsTimes = model.Horizon is not null;
        time = match.Find(Roles.Time, needsTimes ? Need.Required : Need.Optional);
        var isOnlyReplayed = options is { Use: FileUse.History, KeepIds: false };
        times = time < 0 ? null : new TimeColumn(Table, choices, time, options.Clock.GetUtcNow().UtcDateTime, isOnlyReplayed);

        // With no cases at hand to show where an event belongs, a column that might be the site is not passed over.
        needsSites = options.Use != FileUse.History && choices.Site is null;
        site = match.Find(Roles.Site, needsSites && match.Unused(Roles.Site) is not [] ? Need.Expected : Need.Optional);

        withdrawn = table.Columns.Select(CellText.Fold).ToList().IndexOf("withdrawn");

        // A table of all outcomes is easily taken for one of events, which would make an event of every case.
        var outcome = match.Find(Roles.Outcome, HoldsNonEvents() ? Need.Expected : Need.Optional);
        outcomes = outcome < 0 ? null : new OutcomeColumn(Table, choices, outcome, options, assumesNoEvent: true);
    }

    public Table Table { get; }

    /// <summary>In the file's order.</summary>
    public IReadOnlyList<FileEvent> Events => events;

    public IEnumerable<string> Notes
    {
        get
        {
            foreach (var note in Table.Notes.Concat(times?.Notes ?? []).Concat(episodes.Notes).Concat(ids.Notes))
            {
                yield return note;
            }

            if (nonEvents.Count > 0)
            {
                yield return $"The outcome is 0 or empty in {nonEvents}. Those are not events.";
            }

            if (time < 0 && episodes.Column >= 0 && match.Unused(Roles.Time) is [var likely, ..])
            {
                yield return $"The events have no time, so no hours of warning. To use one, {choices.ColumnRemedy(Roles.Time, likely)}.";
            }
        }
    }

    public List<string> Warnings { get; } = [];

    /// <summary>Reads events that are to be sent as they are.</summary>
    public static EventFile Read(InputFile file, RevisionModel model, FileChoices choices, ReadOptions options) =>
        Read(Table.Open(file, choices, OwnRoles), model, choices, options with { Use = FileUse.Outcomes });

    /// <summary>Reads the events of a history. A column chosen for its cases serves here too, if this table has one of that name.</summary>
    public static EventFile ReadFor(FileChoices forCases, InputFile file, RevisionModel model, FileChoices choices, ReadOptions options)
    {
        var table = Table.Open(file, choices, [.. OwnRoles, .. forCases.Columns.Values.Where(name => name.Length > 0)]);
        var present = table.Columns.Where(name => name.Length > 0).Select(CellText.Fold).ToHashSet();
        var inherited = forCases.Columns.Where(chosen => present.Contains(CellText.Fold(chosen.Value)));
        var columns = choices.Columns.Concat(inherited).DistinctBy(chosen => CellText.Fold(chosen.Key)).ToDictionary();
        return Read(table, model, choices with { Columns = columns }, options);
    }

    private static EventFile Read(Table table, RevisionModel model, FileChoices choices, ReadOptions options)
    {
        var read = new EventFile(table, model, choices, options);
        read.ReadRows(options);
        return read;
    }

    private bool HoldsNonEvents() =>
        Table
            .Columns.Index()
            .Where(column => Roles.IsLikely(Roles.Outcome, Table, column.Index))
            .Any(column => Table.Sample(column.Index).Any(cell => CellText.Flag(cell) == false));

    private void RefuseWithoutKey(RevisionModel model)
    {
        if (!model.HasEpisodes && Table.Columns.Any(column => CellText.Fold(column) == Roles.Episode))
        {
            var cause =
                $"these events are by episode, but the spec has no episodes. If a stay is scored many times, {choices.EpisodesRemedy}.";
            throw Table.File.Refuse("episodes", cause);
        }

        match.Find(model.HasEpisodes ? Roles.Episode : Roles.Id, Need.Required);
    }

    private void ReadRows(ReadOptions options)
    {
        options.Skipped?.WriteLine(CsvText.Row(["row", "reason", .. Table.Columns]));
        using var rows = Table.Rows();
        while (rows.MoveNext())
        {
            if (rows.Number % RowsPerReport == 0)
            {
                options.Stop.ThrowIfCancellationRequested();
            }

            match.CheckReadable(rows.Line);
            if (ReadRow(rows) is { } fault)
            {
                Skip(rows, fault, options.Skipped);
            }
        }

        if (skipped.Count > 0 && events.Count == 0)
        {
            throw Table.File.Refuse("empty", $"every event was skipped. Row {skipped.FirstLine}: {firstReason}.");
        }

        if (skipped.Count > 0)
        {
            Warnings.Add($"Skipped {skipped} as invalid: {firstReason}. A case whose event is left out counts as having had none.");
        }

        Warnings.AddRange([.. episodes.Warnings, .. sites.Warnings, .. times?.Warnings ?? []]);
        if (rows.Warning is { } incomplete)
        {
            Warnings.Add(incomplete);
        }
    }

    private RowFault? ReadRow(DataRows row)
    {
        if (row.Fault is { } shape)
        {
            return new RowFault(ColumnMatch.None, shape);
        }

        if (CellText.Flag(row[withdrawn]) == true)
        {
            return new RowFault(withdrawn, "a file cannot withdraw an event")
            {
                Remedy = () => "Remove the row, and use the API for that.",
            };
        }

        bool? isEvent = true;
        if (outcomes?.Read(row, out isEvent) is { } noOutcome)
        {
            return noOutcome;
        }

        if (isEvent != true)
        {
            nonEvents.Add(row.Line);
            return null;
        }

        var fault = episodes.Read(row, out var key);
        var byEpisode = !key.IsEmpty;
        fault ??= byEpisode ? null : ids.Read(row, out key);
        return fault ?? Add(row, key.ToString(), byEpisode);
    }

    private RowFault? Add(DataRows row, string key, bool byEpisode)
    {
        var noTime = needsTimes ? "the event has no time, which the horizon needs" : null;
        var when = CellText.IsMissing(row.Value(time)) ? null : times!.Read(row, out noTime);
        if (noTime is not null)
        {
            return new RowFault(time, noTime);
        }

        var named = CellText.IsMissing(row.Value(site)) ? choices.Site : row.Value(site).ToString();
        if (named is null && needsSites && site >= 0)
        {
            return new RowFault(site, $"the row has no site (to give such rows one, {choices.Remedy("site", "NAME")})");
        }

        try
        {
            events.Add(new FileEvent(row.Line, named is null ? null : sites.SiteNames[sites.IndexOf(named)], key, byEpisode, when));
        }
        catch (RevisionGridException refusal)
        {
            return new RowFault(site, refusal.Message.TrimEnd('.'));
        }

        (byEpisode ? episodes : ids).Count(row);
        return null;
    }

    private void Skip(DataRows row, RowFault fault, TextWriter? saved)
    {
        var column = fault.Column < 0 ? null : Table.Columns[fault.Column];
        if (!choices.SkipInvalid)
        {
            var remedy = fault.Remedy?.Invoke() ?? "Correct the row: a case whose event is left out counts as having had none.";
            throw Table.File.Refuse(fault.Field, $"{fault.Cause}. {remedy}", row.Line, column);
        }

        var reason = column is null ? fault.Cause : $"in column {CellText.Quote(column)}, {fault.Cause}";
        firstReason ??= reason;
        skipped.Add(row.Line);
        saved?.WriteLine(CsvText.Row([row.Line, reason, .. row.ToArray()]));
    }
}
