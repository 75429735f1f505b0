namespace RevisionGrid.Grains;

/// <summary>
/// Brings a site into memory, trusting only its journal. It lasts as long as the activation, so it can tell when the database no longer has
/// what the site committed, as after a failover to a replica that lagged.
/// </summary>
/// <param name="leave">Deactivates the site, to free its memory.</param>
internal sealed class SiteLoader(SiteServices services, GrainKey key, SiteSnapshot snapshot, Action leave) : IDisposable
{
    private SiteMemory.Place? place;
    private SiteMark? committed;

    /// <summary>Whether the site has been dropped from memory with entries that no load has since found in the journal.</summary>
    public bool HasUncheckedEntries => committed is not null;

    private Database Database => services.Database;

    public async Task<OpenSite> Load()
    {
        var model = await services.Catalog.Get(key);
        place ??= await services.Memory.Reserve(model.Design, leave);
        using var turn = await services.Turns.ToOpen(key);
        var ledger = await Recover();
        var others = await Database.Read(connection => SharePool.StoredOthers(connection, ledger.Model, key, ledger.Version));
        return new OpenSite(services, ledger, others);
    }

    public void Used() => place?.Touch();

    /// <summary>Remembers how far a site had committed when it was dropped from memory.</summary>
    public void Dropped(OpenSite? site) => committed = site?.Ledger.Committed ?? committed;

    /// <summary>Stops the site from serving until it is repaired, and returns what its callers are told.</summary>
    public async Task<RevisionGridException> Stop(JournalDamagedException damage)
    {
        var (model, row) = await FindRow();
        committed = null;
        await Database.Write(connection =>
            LostEntries.MarkDamaged(connection, model.Subject(row!.Name), row.Id, damage.Message, services.Options.Now)
        );
        return Stopped(model, row!.Name, damage.Message);
    }

    /// <summary>Sets aside what follows a break in the journal, and has the next load rebuild what is derived from the rest.</summary>
    public async Task<SiteRepair> Repair(bool rebuildRows, Act act)
    {
        var (model, row) = await FindRow();
        var journal = new SiteJournal(
            Database,
            row?.Id ?? throw RevisionGridException.NotFound("site", $"There is no site '{key.Site}'."),
            key
        );
        await Forget();
        return await new LostEntries(Database, model, row, await journal.LastGood()).Repair(rebuildRows, act);
    }

    /// <summary>For a closed site whose journal is about to be rewritten: the next load starts from its first entry.</summary>
    public Task Forget()
    {
        committed = null;
        return snapshot.Clear();
    }

    public void Dispose()
    {
        place?.Dispose();
        place = null;
    }

    private static RevisionGridException Stopped(ModelRecord model, string site, string damage) =>
        RevisionGridException.Conflict(
            "site",
            $"The site '{site}' of '{model.Name}' is not serving. {damage} An admin must run `revisiongrid repair`."
        );

    private Task<(ModelRecord Model, SiteRow? Row)> FindRow() =>
        Database.Read(async connection =>
        {
            var model = await services.Catalog.Get(connection, key);
            return (model, await SiteTable.Find(connection, model, key));
        });

    private async Task<SiteLedger> Recover()
    {
        var (model, row) = await FindRow();
        if (row?.Damage is { } damage)
        {
            committed = null;
            throw Stopped(model, row.Name, damage);
        }

        var ledger = new SiteLedger(services, key, model, row);
        if (row is null)
        {
            await RecordLostSite(model);
            return ledger;
        }

        if (row.AwaitsRebuild || !row.HasSoundStatus)
        {
            await Rebuild(ledger);
            return await Recover();
        }

        var saved = await ReadSnapshot(model.Designs);
        var isUsable = saved is not null && saved.Sequence <= row.Summarised && await ledger.Journal.Holds(saved.Head);
        ledger.State = isUsable ? saved! : ledger.State;
        snapshot.Sequence = ledger.State.Sequence;
        await ledger.ReplayTail();
        var isLost = await RecordLostEntries(ledger, saved?.Sequence ?? 0);
        if (saved is not null && !isUsable)
        {
            await DiscardSnapshot();
        }

        if (isLost)
        {
            return await Recover();
        }

        ledger.NextDue = await ledger.Cases.NextDue();
        return ledger;
    }

    // A snapshot from before there were checksums is not read either: replaying the journal once costs less than a wrong risk.
    private async Task<SiteState?> ReadSnapshot(Designs designs)
    {
        var stored = await snapshot.Read();
        var state = Damage.Unless(stored, bytes => SiteState.FromSnapshot(designs, key, bytes));
        if (state is null && stored.Length > 0)
        {
            await (SiteState.IsFromBeforeChecksums(stored) ? snapshot.Clear() : DiscardSnapshot());
        }

        return state;
    }

    private Task DiscardSnapshot()
    {
        Log.Rebuilding(services.Logger, key.ToString(), "snapshot");
        return snapshot.Clear();
    }

    private async Task Rebuild(SiteLedger ledger)
    {
        if (ledger.Row.AwaitsRebuild)
        {
            await ledger.Cases.Rebuild();
            await ledger.EpisodeRows.Rebuild();
            await RevisionTable.RemoveAfter(ledger.Journal, await RevisionTable.Rebuild(ledger.Journal, ledger.Designs));
        }
        else
        {
            Log.Rebuilding(services.Logger, key.ToString(), "status");
        }

        await Database.Write(connection => LostEntries.MarkRebuilt(connection, ledger.Row.Id));
    }

    /// <summary>Looks for signs that the journal once went further, in memory, the summaries and the snapshot.</summary>
    private async Task<bool> RecordLostEntries(SiteLedger ledger, long snapshotSequence)
    {
        var lostMark = committed is not null && !await ledger.Journal.Holds(committed.Head) ? committed : null;
        var reached = Math.Max(lostMark?.Head.Sequence ?? 0, Math.Max(ledger.Row.Summarised, snapshotSequence));
        var isLost = lostMark is not null || reached > ledger.State.Sequence;
        if (isLost)
        {
            Log.EntriesLost(services.Logger, key.ToString(), reached, ledger.State.Sequence);
            await new LostEntries(Database, ledger.Model, ledger.Row, ledger.State.Head).Record(
                SiteMark.Of(ledger.State),
                lostMark,
                reached,
                ledger.Now
            );
        }

        committed = null;
        return isLost;
    }

    private async Task RecordLostSite(ModelRecord model)
    {
        if (committed is { } lost)
        {
            Log.EntriesLost(services.Logger, key.ToString(), lost.Head.Sequence, 0);
            await Database.Write(connection => LostEntries.RecordLostSite(connection, model.Subject(key.Site), lost, services.Options.Now));
            committed = null;
        }
    }
}
