namespace RevisionGrid.Grains;

/// <summary>A site's work between calls: summaries, snapshots, sharing and relearning. The slow parts run outside its queue.</summary>
internal sealed class Upkeep(SiteQueue queue, SiteSnapshot snapshot, SiteServices services, IGrainFactory grains)
{
    private const int SnapshotEntries = 1000;

    // A shorter tail replays faster than a snapshot is written, and a silo that is stopping may have thousands of sites.
    private const int ClosingSnapshotEntries = 50;

    // A flood of cases does not wait for the round, since a crash would leave them all to be replayed before the next answer.
    private const int LongestTail = 20_000;

    private static readonly TimeSpan RelearningWait = TimeSpan.FromSeconds(10);

    private Relearner? relearner;
    private Task relearning = Task.CompletedTask;
    private long sharedLessons = -1;
    private long knownRound;
    private long tailCutAt;

    public async Task<OpenSite> Open(GrainKey key)
    {
        (sharedLessons, knownRound) = (-1, 0);
        return await OpenSite.Load(services, key, await snapshot.Read());
    }

    public Task Round() =>
        queue.Site is not { Exists: true } site ? Task.CompletedTask : services.Logger.Attempt("A site's round", async () =>
            {
                if (site.IsBehind || (!site.State.Importing && Ticks.Earlier(site.NextDue, site.NextWatch) <= site.Now))
                {
                    await Store(SnapshotEntries, reread: false);
                }

                StartRelearning();
                await Exchange();
            });

    public void KeepTailShort(OpenSite site)
    {
        if (site.State.Sequence - Math.Max(snapshot.Sequence, tailCutAt) >= LongestTail)
        {
            tailCutAt = site.State.Sequence;
            _ = services.Logger.Attempt("Storing a busy site", () => Store(SnapshotEntries, reread: false));
        }
    }

    public async Task Settle()
    {
        await Store(SnapshotEntries, reread: true);
        StartRelearning();
    }

    public Task Close() =>
        queue.Site is { Exists: true } site && (site.IsBehind || site.State.Sequence - snapshot.Sequence >= ClosingSnapshotEntries)
            ? services.Logger.Attempt("Closing a site", () => Store(ClosingSnapshotEntries, reread: false))
            : Task.CompletedTask;

    /// <summary>The correction is already committed, so a long relearning is left to finish by itself.</summary>
    public async Task AwaitRelearning()
    {
        StartRelearning();
        await relearning
            .WaitAsync(RelearningWait)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }

    private async Task Store(int snapshotAfter, bool reread)
    {
        var saved = await queue.Run([], async site =>
        {
            if (reread)
            {
                site.TakeUp(await services.Catalog.Get(site.Key));
            }

            if (!site.Exists)
            {
                await site.StoreNothing();
                return null;
            }

            if (!site.State.Importing && site.NextWatch <= site.Now)
            {
                await site.WatchFeed();
            }

            await site.StoreSummaries();
            return site.State.Sequence - snapshot.Sequence >= snapshotAfter ? site.State.ToSnapshot() : null;
        });
        if (saved is not null)
        {
            await services.Logger.Attempt("Writing a snapshot", () => snapshot.Write(saved));
        }
    }

    private async Task Exchange()
    {
        // The last silo to stop has nowhere to place the model's grain. The share is sent when the site is next active.
        if (queue.Site is not { Exists: true, State.Importing: false } site || services.Host.ApplicationStopping.IsCancellationRequested)
        {
            return;
        }

        var (lessons, share) =
            site.State.Lessons == sharedLessons || !site.Model.Design.Adopts
                ? (sharedLessons, null)
                : await queue.Read(open => (open.State.Lessons, (double[]?)open.State.Learner.Share()));
        var pooled = await grains.GetGrain<IModelInternals>(site.Model.Key.ToString()).Exchange(site.Row.Id, share, knownRound);
        (sharedLessons, knownRound, site.Unadopted) = (lessons, pooled.Round, pooled.Others ?? site.Unadopted);
        if (pooled.Definition > site.Model.Definition)
        {
            await Settle();
        }
    }

    private void StartRelearning()
    {
        if (relearning.IsCompleted && queue.Site is { State.NeedsRelearning: true })
        {
            relearning = services.Logger.Attempt("Relearning", Relearn);
        }
    }

    // The long replay runs beside the queue, so the site keeps serving. Only the entries made meanwhile are replayed inside it.
    private async Task Relearn()
    {
        while (queue.Site is { State.NeedsRelearning: true } site)
        {
            var through = await queue.Read(open => open.State.Sequence);
            var replay = relearner ??= new Relearner(site.Model.Design, site.Journal);
            await Task.Run(async () =>
            {
                await replay.Gather(through);
                await replay.Replay(long.MaxValue);
            });
            await queue.Run(async open =>
            {
                await open.Commit();
                open.Record(await replay.Replay(long.MaxValue));
                await open.StoreSummaries();
            });
        }
    }
}
