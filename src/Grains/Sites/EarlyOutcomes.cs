namespace RevisionGrid.Grains;

internal sealed record EarlyOutcome(bool Event, bool Treated);

/// <summary>Keeps an outcome that came before its case, beside the events that did.</summary>
internal sealed class EarlyOutcomes(SiteLedger site, NewSite newSite, Counting counting)
{
    /// <summary>Null if the case has come.</summary>
    public async ValueTask<OutcomeReceipt?> Keep(OutcomeRequest request, EarlyOutcome outcome)
    {
        if (await RowFor(request.Id, request.Episode) is not { } row)
        {
            return null;
        }

        if (row.State.Early is { } kept && kept != outcome)
        {
            var field = kept.Event != outcome.Event ? "outcome" : "treated";
            throw RevisionGridException.Conflict(
                field,
                $"A different value of {field} is already kept for the case. Send a correction to change it."
            );
        }

        site.RequireOpen(request.Site);
        await (site.Exists ? Task.CompletedTask : newSite.Start(request.Site?.Trim() ?? site.Key.Site!, site.Now, imported: false));
        return Change(row, outcome, request.Id);
    }

    /// <summary>Null unless an outcome is kept for the case.</summary>
    public async ValueTask<OutcomeReceipt?> Correct(CorrectionRequest request, bool? happened, Act act)
    {
        if (site.State.UnmatchedEvents == 0 || await RowFor(request.Id, request.Episode) is not { State.Early: { } kept } row)
        {
            return null;
        }

        var receipt = Change(row, happened is { } value ? new(value, request.Treated ?? kept.Treated) : null, request.Id);
        var subject = site.Subject;
        if (receipt.Status is not OutcomeStatus.Duplicate)
        {
            site.With(connection =>
                AuditTable.Append(connection, subject, act, "outcome.corrected", "It was kept for a case that has yet to come.")
            );
        }

        return receipt;
    }

    /// <summary>Hands over what was kept for a case that is about to be answered.</summary>
    public async ValueTask<EarlyOutcome?> Take(NewCase given)
    {
        EarlyOutcome? found = null;
        foreach (
            var key in given.Episode is null
                ? [StoredEpisode.KeyOfCase(given.Id)]
                : new[] { StoredEpisode.KeyOfEpisode(given.Episode), StoredEpisode.KeyOfCase(given.Id) }
        )
        {
            if (await site.Episodes.Get(key) is { State.Early: { } kept } row)
            {
                counting.Change(row, row.State with { Early = null });
                found = kept;
            }
        }

        return found;
    }

    private async ValueTask<StoredEpisode?> RowFor(string? id, string? episode)
    {
        if (!string.IsNullOrWhiteSpace(id) || string.IsNullOrWhiteSpace(episode) || site.EpisodeDesign().Horizon is not null)
        {
            var name = Names.Check(id, "id", Limits.IdLength);
            return site.Find(name) is null ? await site.Episodes.Get(StoredEpisode.KeyOfCase(name)) : null;
        }

        return await site.Episodes.Named(NewCase.CheckEpisode(site.EpisodeDesign(), episode)!) is { Track.Scores: 0 } stay ? stay : null;
    }

    private OutcomeReceipt Change(StoredEpisode row, EarlyOutcome? outcome, string? id)
    {
        var status =
            row.State.Early == outcome ? OutcomeStatus.Duplicate
            : outcome is null ? OutcomeStatus.Withdrawn
            : OutcomeStatus.Kept;
        if (status is not OutcomeStatus.Duplicate)
        {
            counting.Change(row, row.State with { Early = outcome });
        }

        return new()
        {
            Site = site.Row.Name,
            Id = id?.Trim() ?? "",
            Status = status,
        };
    }
}
