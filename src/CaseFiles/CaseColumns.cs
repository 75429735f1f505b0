using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Turns a row's cells into a case, or says why it cannot.</summary>
internal sealed class CaseColumns
{
    private readonly Table table;
    private readonly FileChoices choices;
    private readonly ColumnMatch match;
    private readonly bool isBatch;
    private readonly bool isByEpisode;
    private readonly bool needsTimes;
    private readonly int time;
    private readonly int site;
    private readonly int treated;
    private readonly TimeColumn? times;
    private readonly string defaultSite;
    private readonly Tally withoutSite = new();
    private readonly Tally withoutId = new();
    private bool namesSite;

    /// <param name="model">Null for a file of outcomes, which has no scores.</param>
    public CaseColumns(Table table, FileChoices choices, RevisionModel? model, ReadOptions options)
    {
        var use = options.Use;
        (this.table, this.choices) = (table, choices);
        isBatch = use is FileUse.Predictions or FileUse.Outcomes;
        needsTimes = use != FileUse.Outcomes;
        match = new ColumnMatch(table, choices, RolesOf(model, options), choicesAreShared: options.IsSecondFile);
        Values = model is null ? null : new ValueColumns(table, choices, match, model, use);

        int Find(string role) => match.Find(role, NeedOf(role, options, model));
        Outcomes = new OutcomeColumn(table, choices, Find(Roles.Outcome), options, model?.Spec.AssumeNoEvent ?? options.AssumesNoEvent);
        var episode = Find(Roles.Episode);
        isByEpisode = use == FileUse.Outcomes && episode >= 0;
        var id = Find(Roles.Id);

        // A history's only id is often the stay's, and then it names no single score.
        Ids = new IdColumn(table, id == episode && use != FileUse.Predictions ? ColumnMatch.None : id, Roles.Id, isBatch && !isByEpisode);
        Episodes = new IdColumn(table, episode, Roles.Episode, isNeeded: episode >= 0);
        site = Find(Roles.Site);
        treated = Find(Roles.Treated);
        time = Find(Roles.Time);

        var isOnlyReplayed = use == FileUse.History && !options.KeepIds;
        times = time < 0 ? null : new TimeColumn(table, choices, time, options.Clock.GetUtcNow().UtcDateTime, isOnlyReplayed);
        defaultSite = choices.Site is null ? CaseTable.DefaultSite : Names.Check(choices.Site, Roles.Site);
    }

    public ValueColumns? Values { get; }

    public OutcomeColumn Outcomes { get; }

    public IdColumn Ids { get; }

    public IdColumn Episodes { get; }

    public SiteColumn Sites { get; } = new();

    public IEnumerable<string> Notes =>
        [.. choices.InForm || isBatch ? [] : match.Notes, .. times?.Notes ?? [], .. Ids.Notes, .. Episodes.Notes];

    public IEnumerable<string> Warnings =>
        [.. Outcomes.Warnings, .. OwnWarnings(), .. Ids.Warnings, .. Sites.Warnings, .. times?.Warnings ?? [], .. Values?.Warnings ?? []];

    /// <summary>Every role and variable that the file may have a column for.</summary>
    public static string[] RolesOf(RevisionModel? model, ReadOptions options) =>
        model is null ? [.. Roles.All, .. options.MayBeByEpisode ? (string[])[Roles.Episode] : []] : Roles.Of(model);

    public RowFault? Read(DataRows row, FileCase into)
    {
        (into.Line, into.Number) = (row.Line, row.Number);
        match.CheckReadable(row.Line);
        if (row.Fault is { } shape)
        {
            return new RowFault(ColumnMatch.None, shape);
        }

        return Values?.Read(row, into)
            ?? ReadOutcome(row, into)
            ?? ReadTreated(row, into)
            ?? ReadTime(row, into)
            ?? ReadId(row, into)
            ?? ReadEpisode(row, into)
            ?? ReadSite(row, into);
    }

    /// <summary>Whether the row says if the patient was treated. One that does not is read as untreated.</summary>
    public bool SaysTreated(DataRows row) => !CellText.IsMissing(row.Value(treated));

    /// <summary>Takes the case just read into the warnings.</summary>
    public void Count(DataRows row, FileCase kept)
    {
        Values?.Count(kept);
        Outcomes.Count(kept.Outcome);
        Ids.Count(row);
        Episodes.Count(row);
        withoutSite.AddIf(!namesSite && choices.Site is null && (site >= 0 || isBatch), kept.Line);
        withoutId.AddIf(kept.Id.IsEmpty && Ids.Column >= 0 && !isByEpisode, kept.Line);
    }

    private Need NeedOf(string role, ReadOptions options, RevisionModel? model) =>
        (role, options.Use) switch
        {
            (Roles.Episode, _) when model is { HasEpisodes: true } => Need.Required,
            (Roles.Episode, _) => options.MayBeByEpisode ? Need.Optional : Need.Unused,
            (Roles.Id, _) when isByEpisode => Need.Optional,
            (Roles.Time, not FileUse.Outcomes) when model?.Horizon is not null => Need.Required,
            (Roles.Outcome, FileUse.History) when options.Events is not null => Need.Optional,
            (Roles.Outcome or Roles.Treated, FileUse.Predictions) or (Roles.Time, FileUse.Baseline) => Need.Unused,
            (Roles.Outcome, FileUse.History) => Need.Expected,
            (Roles.Outcome, _) => Need.Required,
            (Roles.Id, _) when isBatch => Need.Required,

            // What a batch sends cannot be taken back, so a column that might be the site is not passed over with a mere note.
            (Roles.Site, _) when isBatch && choices.Site is null && match.Unused(Roles.Site) is not [] => Need.Expected,
            (Roles.Treated, FileUse.History) when model?.Spec.LearnFromTreated == false => Need.Expected,
            (Roles.Time, FileUse.History) when model?.Window > TimeSpan.Zero => Need.Required,
            _ => Need.Optional,
        };

    private IEnumerable<string> OwnWarnings()
    {
        if (withoutSite.Count > 0)
        {
            var remedy = choices.Remedy(choices.InForm ? "default-site" : "site", "NAME");
            yield return $"No site is named in {withoutSite}. Those cases go to the site '{defaultSite}'; to name another, {remedy}.";
        }

        if (withoutId.Count > 0)
        {
            yield return $"There is no id in {withoutId}. Each counts as a case of its own.";
        }
    }

    private RowFault? ReadOutcome(DataRows row, FileCase into)
    {
        var fault = Outcomes.Read(row, out var outcome);
        into.Outcome = outcome;
        return fault;
    }

    private RowFault? ReadTreated(DataRows row, FileCase into)
    {
        var text = row.Value(treated);
        var flag = CellText.IsMissing(text) ? false : CellText.Flag(text);
        into.Treated = flag == true;
        return flag is null ? new RowFault(treated, $"{CellText.Quote(text)} is not 1 or 0, true or false, or yes or no") : null;
    }

    private RowFault? ReadTime(DataRows row, FileCase into)
    {
        into.Time = null;
        if (times is null || CellText.IsMissing(row.Value(time)))
        {
            return times is not null && needsTimes ? new RowFault(time, "the row has no time") : null;
        }

        into.Time = times.Read(row, out var fault);
        return fault is null ? null : new RowFault(time, fault);
    }

    private RowFault? ReadId(DataRows row, FileCase into)
    {
        var fault = Ids.Read(row, out var id);
        into.Id = id;
        into.IdAsWritten = isBatch ? Ids.AsWritten(row) : null;
        return fault;
    }

    private RowFault? ReadEpisode(DataRows row, FileCase into)
    {
        into.Episode = default;
        if (Episodes.Column < 0 || (isByEpisode && !into.Id.IsEmpty && CellText.IsMissing(row[Episodes.Column])))
        {
            return null;
        }

        var fault = Episodes.Read(row, out var episode);
        into.Episode = episode;
        return fault;
    }

    private RowFault? ReadSite(DataRows row, FileCase into)
    {
        var text = row.Value(site);
        namesSite = !CellText.IsMissing(text);
        if (!namesSite && isBatch && site >= 0 && choices.Site is null)
        {
            // Another site's revision would give this patient the wrong risk.
            return new RowFault(site, $"the row has no site (to give such rows one, {choices.Remedy("site", "NAME")})");
        }

        try
        {
            into.Site = Sites.IndexOf(namesSite ? text : defaultSite);
        }
        catch (RevisionGridException refusal)
        {
            return new RowFault(site, refusal.Message.TrimEnd('.'));
        }

        return into.Site < Limits.Sites ? null : throw table.File.TooLarge($"{CellText.Count(Limits.Sites, "site")} a model", row.Line);
    }
}
