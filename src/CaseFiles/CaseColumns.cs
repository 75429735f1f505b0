using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Turns a row's cells into a case, or says why it cannot.</summary>
internal sealed class CaseColumns
{
    private readonly Table table;
    private readonly FileChoices choices;
    private readonly ColumnMatch match;
    private readonly bool isBatch;
    private readonly bool needsTimes;
    private readonly int outcome;
    private readonly int time;
    private readonly int site;
    private readonly int treated;
    private readonly TimeColumn? times;
    private readonly Tally withoutSite = new();
    private readonly Tally withoutId = new();
    private bool namesSite;

    /// <param name="model">Null for a file of outcomes, which has no scores.</param>
    public CaseColumns(Table table, FileChoices choices, RevisionModel? model, ReadOptions options)
    {
        var use = options.Use;
        (this.table, this.choices, isBatch, needsTimes) = (
            table,
            choices,
            use is FileUse.Predictions or FileUse.Outcomes,
            use != FileUse.Outcomes
        );
        match = new ColumnMatch(table, choices, [.. Roles.All, .. model?.InputNames ?? []], choicesAreShared: options.IsSecondFile);
        Values = model is null ? null : new ValueColumns(table, choices, match, model, use);
        outcome = match.Find(
            Roles.Outcome,
            use switch
            {
                FileUse.Predictions => Need.Unused,
                FileUse.History => Need.Expected,
                _ => Need.Required,
            }
        );
        IdColumn = match.Find(Roles.Id, isBatch ? Need.Required : Need.Optional);

        // What a batch sends cannot be taken back, so a column that might be the site is not passed over with a mere note.
        site = match.Find(
            Roles.Site,
            isBatch && choices.Site is null && match.Unused(Roles.Site) is not [] ? Need.Expected : Need.Optional
        );
        treated = match.Find(
            Roles.Treated,
            use == FileUse.Predictions ? Need.Unused
                : model?.Spec.LearnFromTreated == false && use == FileUse.History ? Need.Expected
                : Need.Optional
        );
        time = match.Find(
            Roles.Time,
            use == FileUse.Baseline ? Need.Unused
                : use == FileUse.History && model?.Window > TimeSpan.Zero ? Need.Required
                : Need.Optional
        );
        times = time < 0 ? null : new TimeColumn(table, choices, time, options.Clock.GetUtcNow().UtcDateTime);
        DefaultSite = choices.Site is null ? CaseTable.DefaultSite : Names.Check(choices.Site, Roles.Site);
    }

    public ValueColumns? Values { get; }

    public SiteColumn Sites { get; } = new();

    public int IdColumn { get; }

    public IEnumerable<string> Notes => (choices.InForm || isBatch ? [] : match.Notes).Concat(times?.Notes ?? []);

    public IEnumerable<string> Warnings =>
        OwnWarnings().Concat(Sites.Warnings).Concat(times?.Warnings ?? []).Concat(Values?.Warnings ?? []);

    private string DefaultSite { get; }

    public RowFault? Read(DataRows row, FileCase into)
    {
        (into.Line, into.Number) = (row.Line, row.Number);
        if (row.Fault is { } shape)
        {
            return new RowFault(ColumnMatch.None, shape);
        }

        bool? outcome = null,
            treated = null;
        var fault = Values?.Read(row, into)
            ?? ReadFlag(row, this.outcome, out outcome)
            ?? ReadFlag(row, this.treated, out treated)
            ?? ReadTime(row, into)
            ?? ReadId(row, into)
            ?? ReadSite(row, into);
        (into.Outcome, into.Treated) = (outcome, treated ?? false);
        return fault;
    }

    /// <summary>Takes the case just read into the warnings.</summary>
    public void Count(FileCase kept)
    {
        Values?.Count(kept);
        (!namesSite && choices.Site is null && (site >= 0 || isBatch) ? withoutSite : null)?.Add(kept.Line);
        (kept.Id.IsEmpty && IdColumn >= 0 ? withoutId : null)?.Add(kept.Line);
    }

    private static RowFault? ReadFlag(DataRows row, int column, out bool? flag)
    {
        var text = row[column];
        flag = text.IsEmpty ? null : CellText.Flag(text);
        return flag is null && !CellText.IsMissing(text)
            ? new RowFault(column, $"{CellText.Quote(text)} is not 1 or 0, true or false, or yes or no")
            : null;
    }

    private IEnumerable<string> OwnWarnings()
    {
        if (withoutSite.Count > 0)
        {
            yield return $"No site is named in {withoutSite}. Those cases go to the site '{DefaultSite}'; to name another, {choices.Remedy("site", "NAME")}.";
        }

        if (withoutId.Count > 0)
        {
            yield return $"There is no id in {withoutId}. Each counts as a case of its own.";
        }
    }

    private RowFault? ReadTime(DataRows row, FileCase into)
    {
        into.Time = null;
        if (times is null || CellText.IsMissing(row[time]))
        {
            return times is not null && needsTimes ? new RowFault(time, "the row has no time") : null;
        }

        into.Time = times.Read(row, out var fault);
        return fault is null ? null : new RowFault(time, fault);
    }

    private RowFault? ReadId(DataRows row, FileCase into)
    {
        var text = row[IdColumn];
        into.Id = default;
        if (CellText.IsMissing(text))
        {
            return isBatch ? new RowFault(IdColumn, "the row has no id") : null;
        }

        try
        {
            into.Id =
                text.Length <= Limits.IdLength && !text.ContainsAnyExceptInRange(' ', '~')
                    ? text
                    : Names.Check(text.ToString(), Roles.Id, Limits.IdLength);
            return null;
        }
        catch (RevisionGridException refusal)
        {
            return new RowFault(IdColumn, refusal.Message.TrimEnd('.'));
        }
    }

    private RowFault? ReadSite(DataRows row, FileCase into)
    {
        var text = row[site];
        namesSite = !CellText.IsMissing(text);
        if (!namesSite && isBatch && site >= 0 && choices.Site is null)
        {
            // Another site's revision would give this patient the wrong risk.
            return new RowFault(site, $"the row has no site (to give such rows one, {choices.Remedy("site", "NAME")})");
        }

        try
        {
            into.Site = Sites.IndexOf(namesSite ? text : DefaultSite);
        }
        catch (RevisionGridException refusal)
        {
            return new RowFault(site, refusal.Message.TrimEnd('.'));
        }

        return into.Site < Limits.Sites ? null : throw table.File.TooLarge($"{CellText.Count(Limits.Sites, "site")} a model", row.Line);
    }
}
