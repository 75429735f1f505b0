using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Files;

/// <summary>Turns a row's cells into a case, or says why it cannot.</summary>
internal sealed class CaseColumns
{
    private readonly Table _table;
    private readonly FileChoices _choices;
    private readonly ColumnMatch _match;
    private readonly bool _isBatch;
    private readonly bool _needsTimes;
    private readonly int _outcome;
    private readonly int _time;
    private readonly int _site;
    private readonly int _treated;
    private readonly TimeColumn? _times;
    private readonly Tally _withoutSite = new();
    private readonly Tally _withoutId = new();
    private bool _namesSite;

    /// <param name="model">Null for a file of outcomes, which has no scores.</param>
    public CaseColumns(Table table, FileChoices choices, RevisionModel? model, ReadOptions options)
    {
        var use = options.Use;
        (_table, _choices, _isBatch, _needsTimes) = (table, choices, use is FileUse.Predictions or FileUse.Outcomes, use != FileUse.Outcomes);
        _match = new ColumnMatch(table, choices, [.. Roles.All, .. model?.InputNames ?? []], choicesAreShared: options.IsSecondFile);
        Values = model is null ? null : new ValueColumns(table, choices, _match, model, use);
        _outcome = _match.Find(Roles.Outcome, use switch { FileUse.Predictions => Need.Unused, FileUse.History => Need.Expected, _ => Need.Required });
        IdColumn = _match.Find(Roles.Id, _isBatch ? Need.Required : Need.Optional);

        // What a batch sends cannot be taken back, so a column that might be the site is not passed over with a mere note.
        _site = _match.Find(Roles.Site, _isBatch && choices.Site is null && _match.Unused(Roles.Site) is not [] ? Need.Expected : Need.Optional);
        _treated = _match.Find(Roles.Treated, use == FileUse.Predictions ? Need.Unused : model?.Spec.LearnFromTreated == false && use == FileUse.History ? Need.Expected : Need.Optional);
        _time = _match.Find(Roles.Time, use == FileUse.Baseline ? Need.Unused : use == FileUse.History && model?.Window > TimeSpan.Zero ? Need.Required : Need.Optional);
        _times = _time < 0 ? null : new TimeColumn(table, choices, _time, options.Clock.GetUtcNow().UtcDateTime);
        DefaultSite = choices.Site is null ? CaseTable.DefaultSite : Names.Check(choices.Site, Roles.Site);
    }

    public ValueColumns? Values { get; }

    public SiteColumn Sites { get; } = new();

    public int IdColumn { get; }

    public IEnumerable<string> Notes => (_choices.InForm || _isBatch ? [] : _match.Notes).Concat(_times?.Notes ?? []);

    public IEnumerable<string> Warnings => OwnWarnings().Concat(Sites.Warnings).Concat(_times?.Warnings ?? []).Concat(Values?.Warnings ?? []);

    private string DefaultSite { get; }

    public RowFault? Read(DataRows row, CaseRow into)
    {
        (into.Line, into.Number) = (row.Line, row.Number);
        if (row.Fault is { } shape)
        {
            return new RowFault(ColumnMatch.None, shape);
        }

        bool? outcome = null, treated = null;
        var fault = Values?.Read(row, into) ?? ReadFlag(row, _outcome, out outcome) ?? ReadFlag(row, _treated, out treated)
            ?? ReadTime(row, into) ?? ReadId(row, into) ?? ReadSite(row, into);
        (into.Outcome, into.Treated) = (outcome, treated ?? false);
        return fault;
    }

    /// <summary>Takes the case just read into the warnings.</summary>
    public void Count(CaseRow kept)
    {
        Values?.Count(kept);
        (!_namesSite && _choices.Site is null && (_site >= 0 || _isBatch) ? _withoutSite : null)?.Add(kept.Line);
        (kept.Id.IsEmpty && IdColumn >= 0 ? _withoutId : null)?.Add(kept.Line);
    }

    private static RowFault? ReadFlag(DataRows row, int column, out bool? flag)
    {
        var text = row[column];
        flag = text.IsEmpty ? null : CellText.Flag(text);
        return flag is null && !CellText.IsMissing(text) ? new RowFault(column, $"{CellText.Quote(text)} is not 1 or 0, true or false, or yes or no") : null;
    }

    private IEnumerable<string> OwnWarnings()
    {
        if (_withoutSite.Count > 0)
        {
            yield return $"No site is named in {_withoutSite}. Those cases go to the site '{DefaultSite}'; to name another, {_choices.Remedy("site", "NAME")}.";
        }

        if (_withoutId.Count > 0)
        {
            yield return $"There is no id in {_withoutId}. Each counts as a case of its own.";
        }
    }

    private RowFault? ReadTime(DataRows row, CaseRow into)
    {
        into.Time = null;
        if (_times is null || CellText.IsMissing(row[_time]))
        {
            return _times is not null && _needsTimes ? new RowFault(_time, "the row has no time") : null;
        }

        into.Time = _times.Read(row, out var fault);
        return fault is null ? null : new RowFault(_time, fault);
    }

    private RowFault? ReadId(DataRows row, CaseRow into)
    {
        var text = row[IdColumn];
        into.Id = default;
        if (CellText.IsMissing(text))
        {
            return _isBatch ? new RowFault(IdColumn, "the row has no id") : null;
        }

        try
        {
            into.Id = text.Length <= Limits.IdLength && !text.ContainsAnyExceptInRange(' ', '~') ? text : Names.Check(text.ToString(), Roles.Id, Limits.IdLength);
            return null;
        }
        catch (RevisionGridException refusal)
        {
            return new RowFault(IdColumn, refusal.Message.TrimEnd('.'));
        }
    }

    private RowFault? ReadSite(DataRows row, CaseRow into)
    {
        var text = row[_site];
        _namesSite = !CellText.IsMissing(text);
        if (!_namesSite && _isBatch && _site >= 0 && _choices.Site is null)
        {
            // Another site's revision would give this patient the wrong risk.
            return new RowFault(_site, $"the row has no site (to give such rows one, {_choices.Remedy("site", "NAME")})");
        }

        try
        {
            into.Site = Sites.IndexOf(_namesSite ? text : DefaultSite);
        }
        catch (RevisionGridException refusal)
        {
            return new RowFault(_site, refusal.Message.TrimEnd('.'));
        }

        return into.Site < Limits.Sites ? null : throw _table.File.TooLarge($"{CellText.Count(Limits.Sites, "site")} a model", row.Line);
    }
}
