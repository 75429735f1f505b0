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
    private long sharedChanges = -1;
    private long knownRound;
    private long tailCutAt;

    public async Task<OpenSite> Open(GrainKey key)
    {
        (sharedChanges, knownRound) = (-1, 0);
        return await OpenSite.Load(services, key, await snapshot.Read());
    }

    public Task Round() =>
        queue.Site is { Ledger.Exists: true } site ? services.Logger.Attempt("A site's round", () => Round(site)) : Task.CompletedTask;

    public void KeepTailShort(OpenSite site)
    {
        var sequence = site.Ledger.State.Sequence;
        if (sequence - Math.Max(snapshot.Sequence, tailCutAt) >= LongestTail)
        {
            tailCutAt = sequence;
            _ = services.Logger.Attempt("Storing a busy site", () => Store(SnapshotEntries, reread: false));
        }
    }

    public async Task Settle()
    {
        await Store(SnapshotEntries, reread: true);
        StartRelearning();
    }

    public Task Close() =>
        queue.Site is { Ledger.Exists: true } site && (site.Summaries.AreBehind || Tail(site) >= ClosingSnapshotEntries)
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

    private long Tail(OpenSite site) => site.Ledger.State.Sequence - snapshot.Sequence;

    private async Task Round(OpenSite site)
    {
        if (site.Summaries.AreBehind || site.Summaries.NextWork <= site.Ledger.Now)
        {
            await Store(SnapshotEntries, reread: false);
        }

        StartRelearning();
        await Exchange();
    }

    private async Task Store(int snapshotAfter, bool reread)
    {
        var saved = await queue.Run([], async site =>
        {
            if (reread)
            {
                await site.RereadDefinition();
            }

            if (!site.Ledger.Exists)
            {
                await site.Summaries.StoreNothing();
                return null;
            }

            await site.FeedWatch.LookIfDue();
            await site.Summaries.Store();
            return Tail(site) >= snapshotAfter ? site.Ledger.State.ToSnapshot() : null;
        });
        if (saved is not null)
        {
            await services.Logger.Attempt("Writing a snapshot", () => snapshot.Write(saved));
        }
    }

    private async Task Exchange()
    {
        // The last silo to stop has nowhere to place the model's grain. The share is sent when the site is next active.
        var isStopping = services.Host.ApplicationStopping.IsCancellationRequested;
        if (isStopping || queue.Site is not { Ledger: { Exists: true, State.Importing: false } ledger } site)
        {
            return;
        }

        var hasNewShare = ledger.Design.Adopts && ledger.State.LearnerChanges != sharedChanges;
        var (changes, share) = hasNewShare
            ? await queue.Read(open => (open.Ledger.State.LearnerChanges, (double[]?)open.Ledger.State.Learner.Share()))
            : (sharedChanges, null);
        var pooled = await grains.GetGrain<IModelInternals>(ledger.Model.Key.ToString()).Exchange(ledger.Row.Id, share, knownRound);
        (sharedChanges, knownRound) = (changes, pooled.Round);
        site.Adoption.Offer(pooled.Others);
        if (pooled.Definition > ledger.Model.Definition)
        {
            await Settle();
        }
    }

    private void StartRelearning()
    {
        if (relearning.IsCompleted && queue.Site is { Ledger.State.NeedsRelearning: true })
        {
            relearning = services.Logger.Attempt("Relearning", Relearn);
        }
    }

    // The long replay runs beside the queue, so the site keeps serving. Only the entries made meanwhile are replayed inside it.
    private async Task Relearn()
    {
        while (queue.Site?.Ledger is { State.NeedsRelearning: true } site)
        {
            var through = await queue.Read(open => open.Ledger.State.Sequence);
            var replay = relearner ??= new Relearner(site.Design, site.Journal);
            await Task.Run(async () =>
            {
                await replay.Gather(through);
                await replay.Replay(long.MaxValue);
            });
            await queue.Run(async open =>
            {
                await open.Ledger.Commit();
                open.Ledger.Record(await replay.Replay(long.MaxValue));
                await open.Summaries.Store();
            });
        }
    }
}
