namespace RevisionGrid.Grains;

/// <summary>A site's work between calls: summaries, snapshots and sharing. The slow parts run outside its queue.</summary>
internal sealed class Upkeep(
    SiteQueue queue,
    SiteLoader loader,
    SiteSnapshot snapshot,
    Relearning relearning,
    SiteServices services,
    IGrainFactory grains
)
{
    private const int SnapshotEntries = 1000;

    // A shorter tail replays faster than a snapshot is written, and a silo that is stopping may have thousands of sites.
    private const int ClosingSnapshotEntries = 50;

    // A flood of cases does not wait for the round, since a crash would leave them all to be replayed before the next answer.
    private const int LongestTail = 20_000;

    private long tailCutAt;

    public Task Round() => services.Logger.Attempt("A site's round", StoreAndShare);

    public void KeepTailShort(OpenSite site)
    {
        var sequence = site.Ledger.State.Sequence;
        if (sequence - Math.Max(snapshot.Sequence, tailCutAt) >= LongestTail)
        {
            tailCutAt = sequence;
            _ = services.Logger.Attempt("Storing a busy site", () => Store(SnapshotEntries));
        }
    }

    public async Task Settle()
    {
        await Store(SnapshotEntries, site => site.RereadDefinition());
        relearning.Start();
    }

    public Task Close() =>
        queue.Site is { Ledger.Exists: true } site && (site.Summaries.AreBehind || Tail(site) >= ClosingSnapshotEntries)
            ? services.Logger.Attempt("Closing a site", () => StoreInTurn(site, ClosingSnapshotEntries))
            : Task.CompletedTask;

    private long Tail(OpenSite site) => site.Ledger.State.Sequence - snapshot.Sequence;

    private async Task StoreAndShare()
    {
        // After a failure, loading the site again finds out whether the database still has what it committed.
        await (loader.HasUncheckedEntries ? queue.Read(_ => true) : Task.CompletedTask);
        if (queue.Site is not { Ledger.Exists: true } site)
        {
            return;
        }

        if (site.Summaries.AreBehind || site.Summaries.NextWork <= site.Ledger.Now)
        {
            await StoreInTurn(site, SnapshotEntries);
        }

        relearning.Start();
        using var turn = await services.Turns.ToExchange(site.Ledger.Key);
        await Exchange(site);
    }

    private async Task StoreInTurn(OpenSite site, int snapshotAfter)
    {
        using var turn = await services.Turns.ToStore(site.Ledger.Key);
        await Store(snapshotAfter);
    }

    private async Task Store(int snapshotAfter, Func<OpenSite, Task>? first = null)
    {
        var isExpiring = false;
        var (saved, sequence) = await queue.Run<(byte[]?, long)>([], async site =>
        {
            await (first?.Invoke(site) ?? Task.CompletedTask);
            if (!site.Ledger.Exists)
            {
                await site.Summaries.StoreNothing();
                return default;
            }

            await site.FeedWatch.LookIfDue();
            isExpiring = await site.Retention.IsDue();
            await site.Summaries.Store();
            await (Tail(site) >= snapshotAfter ? Checkpoints.StoreIfDue(site.Ledger) : Task.CompletedTask);
            return Tail(site) >= snapshotAfter ? (site.Ledger.State.ToSnapshot(), site.Ledger.State.Sequence) : default;
        });
        if (saved is not null)
        {
            await services.Logger.Attempt("Writing a snapshot", () => snapshot.Write(saved, sequence));
        }

        if (isExpiring)
        {
            await queue.WhileClosed(async () => await (await loader.Load()).Retention.Run(loader));
            await Store(snapshotAfter);
        }
    }

    private async Task Exchange(OpenSite site)
    {
        // The last silo to stop has nowhere to place the model's grain. The share is sent when the site is next active.
        var (ledger, adoption) = (site.Ledger, site.Adoption);
        if (services.Host.ApplicationStopping.IsCancellationRequested || ledger.State.Importing)
        {
            return;
        }

        var (changes, version, share) = adoption.HasNewShare
            ? await queue.Read(open => open.Adoption.Share())
            : (adoption.SharedChanges, ledger.Version, null);
        var pooled = await grains
            .GetGrain<IModelInternals>(ledger.Model.Key.ToString())
            .Exchange(ledger.Row.Id, version, share, adoption.KnownRound);
        adoption.Exchanged(changes, pooled);
        if (pooled.Definition > ledger.Model.Definition)
        {
            await Settle();
        }
    }
}
