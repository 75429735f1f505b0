namespace RevisionGrid.Grains;

/// <summary>How a site takes an event, whether or not it has the scores that the event concerns.</summary>
internal sealed class Events(SiteLedger site, NewSite newSite, Counting counting)
{
    public async ValueTask<EventReceipt> Report(EventRequest request, Caller caller)
    {
        site.CheckName(request.Site);
        site.RefuseWhileImporting();
        var given = NewEvent.Check(site.EventDesign(request), site.Now, request);
        var reason = request.Withdrawn || request.Reason is not null ? Names.CheckText(request.Reason, "reason") : null;
        var (episode, target) = await Find(given);
        var events = request.Withdrawn
            ? Without(episode.State.Events, given.Time)
            : With(episode.State.Events, given.Time, mayRestore: reason is not null);
        if (!site.Exists)
        {
            await newSite.Start(request.Site?.Trim() ?? site.Key.Site!, site.Now, imported: false);
        }

        var receipt = new EventReceipt
        {
            Site = site.Row.Name,
            Episode = target.Episode,
            Id = given.Id,
            Status = EventStatus.Duplicate,
        };
        if (events.SequenceEqual(episode.State.Events))
        {
            return receipt;
        }

        var (isRestored, entry) = (!request.Withdrawn && events.Length == episode.State.Events.Length, site.State.Sequence + 1);
        if (isRestored && site.EventDesign(request).Horizon is null && episode.State.LatestCounted is { } counted)
        {
            RefuseIfCorrected((await site.Load(counted.Id)).Outcome);
        }

        await Change(episode, target, events);
        var corrected = site.State.LastUnlearning > entry;
        if (request.Withdrawn || isRestored)
        {
            Audit(request.Withdrawn ? "event.withdrawn" : "event.restored", entry, Act.Of(caller, site.Now, reason));
        }
        else if (corrected)
        {
            Audit("outcome.corrected", entry, Act.Of(caller, site.Now, "The event was reported after the window had closed."));
        }

        var status = episode.State.Matched ? EventStatus.Matched : EventStatus.Unmatched;
        return receipt with { Status = request.Withdrawn ? EventStatus.Withdrawn : status, Corrected = corrected };
    }

    public async Task Import(NewEvent given)
    {
        var (episode, target) = await Find(given);
        await Change(episode, target, With(episode.State.Events, given.Time, mayRestore: false));
    }

    /// <summary>Withdraws a stay's events, once a person has said that it had none.</summary>
    public async Task WithdrawAll(string name)
    {
        var episode = await site.Episodes.Named(name);
        if (episode.State.First is not null)
        {
            counting.Change(episode, episode.State with { Events = Without(episode.State.Events, null) });
        }
    }

    /// <summary>The keys that answering these cases will look up.</summary>
    public IEnumerable<string> KeysFor(IEnumerable<(string Id, string? Episode)> cases)
    {
        foreach (var (id, episode) in cases)
        {
            if (site.Design.HasEpisodes && episode is not null)
            {
                yield return StoredEpisode.KeyOfEpisode(episode);
            }

            if (site.State.UnmatchedEvents > 0)
            {
                yield return StoredEpisode.KeyOfCase(id);
            }
        }
    }

    /// <summary>Gives a new score the events that came before it.</summary>
    public async ValueTask<StoredCase> Meet(StoredCase score)
    {
        var (id, name) = (score.Served.Id, score.Served.Episode);
        var byId = site.State.UnmatchedEvents > 0 ? await site.Episodes.Get(StoredEpisode.KeyOfCase(id)) : null;
        var episode = name is null ? byId : await site.Episodes.Named(name);
        if (name is not null && byId is { State.Events: [_, ..] events })
        {
            counting.Change(byId, EpisodeState.None);
            await Change(episode!, new(name, null, null), [.. episode!.State.Events.UnionBy(events, reported => reported.Time)]);
            return counting.Label(site.Find(id)!, episode.State.First);
        }

        if (episode is not { State.Events: [_, ..] })
        {
            return score;
        }

        if (!episode.State.Matched)
        {
            counting.Change(episode, episode.State with { Matched = true });
        }

        return counting.Label(score, episode.State.First);
    }

    // No event overrules a person's correction, so restoring this one would be acknowledged and change nothing.
    private static void RefuseIfCorrected(OutcomeState outcome)
    {
        if (outcome is { IsCorrectedByHand: true } and not { IsKnown: true, Event: true })
        {
            throw RevisionGridException.Conflict("episode", "The episode's outcome was corrected by hand. Send a correction to make it 1.");
        }
    }

    private static ReportedEvent[] With(ReportedEvent[] events, DateTime? time, bool mayRestore)
    {
        var same = Array.Find(events, reported => reported.Time?.UtcDateTime == time);
        if (same is { Withdrawn: true } && !mayRestore)
        {
            // A feed that is run again must not bring back what a person withdrew.
            throw RevisionGridException.Conflict("reason", "The event was withdrawn. Send it with a reason to restore it.");
        }

        if (same is null && events.Length >= Limits.EpisodeEvents)
        {
            throw RevisionGridException.Invalid(
                "time",
                "The episode or case already has the limit of 1,000 events. Only its first matters."
            );
        }

        return same is null
            ? [.. events, new(time, false)]
            : [.. events.Select(reported => reported == same ? new(time, false) : reported)];
    }

    private static ReportedEvent[] Without(ReportedEvent[] events, DateTime? time)
    {
        bool IsMeant(ReportedEvent reported) => time is null || reported.Time?.UtcDateTime == time;

        return Array.Exists(events, IsMeant)
            ? Array.ConvertAll(events, reported => IsMeant(reported) ? reported with { Withdrawn = true } : reported)
            : throw RevisionGridException.NotFound(
                time is null ? null : "time",
                "No such event has been reported, so it cannot be withdrawn."
            );
    }

    /// <summary>An event by id belongs to the case's episode, if the case has come and has one.</summary>
    private async ValueTask<(StoredEpisode Row, NewEvent Target)> Find(NewEvent given)
    {
        var target = given.Id is { } id && site.Find(id)?.Served.Episode is { } name ? given with { Episode = name, Id = null } : given;
        return (await site.Episodes.Get(target.Key), target);
    }

    private async Task Change(StoredEpisode episode, NewEvent target, ReportedEvent[] events)
    {
        var (first, score) = (episode.State.First, target.Id is null ? null : site.Find(target.Id));
        counting.Change(episode, episode.State with { Events = events, Matched = score is not null || episode.Track.Scores > 0 });
        if (score is not null)
        {
            counting.Label(score, episode.State.First);
        }
        else if (episode.State.Matched && episode.State.First != first)
        {
            await counting.Recount(target.Episode!);
        }
    }

    // The entry is named, and not the patient, since the audit is kept for good.
    private void Audit(string action, long entry, Act act)
    {
        var subject = site.Subject;
        site.With(connection => AuditTable.Append(connection, subject, act, action, $"Entry {entry} of the site's journal."));
    }
}
