namespace RevisionGrid.Grains;

/// <summary>Brings a site's learner up to its corrections. The long replay runs beside the queue, so the site keeps serving.</summary>
internal sealed class Relearning(SiteQueue queue, SiteServices services)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    // The checkpoints that make the next correction quick are worth their memory only while corrections keep coming.
    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(10);

    private (SiteLedger Site, Relearner Relearner, DateTime Used)? kept;
    private Task running = Task.CompletedTask;

    public void Start()
    {
        kept = services.Options.Now - kept?.Used > KeptFor ? null : kept;
        if (running.IsCompleted && queue.Site is { Ledger.State.NeedsRelearning: true })
        {
            running = services.Logger.Attempt("Relearning", Run);
        }
    }

    /// <summary>The correction is already committed, so a long relearning is left to finish by itself.</summary>
    public async Task WaitAWhile()
    {
        Start();
        await Task.WhenAny(running.WaitAsync(Patience, services.Options.Timers));
    }

    private async Task Run()
    {
        while (queue.Site?.Ledger is { State.NeedsRelearning: true } site)
        {
            // A site that has been loaded again may have another journal.
            var relearner =
                kept is var (last, used, _) && last == site && used.Version == site.Version
                    ? used
                    : new Relearner(site.Designs, site.Version, site.Journal) { UsesStored = true };
            kept = (site, relearner, services.Options.Now);
            var through = await queue.Read(open => open.Ledger.State.Sequence);
            try
            {
                await Task.Run(async () =>
                {
                    await relearner.Gather(through);
                    await relearner.Replay(long.MaxValue);
                });
            }
            catch (JournalDamagedException damage)
            {
                await queue.Run(open => Fail(open, site, damage));
                continue;
            }

            await queue.Run(open => open.Ledger == site ? Finish(open, relearner) : Task.CompletedTask);
        }
    }

    // Only the entries made meanwhile are replayed inside the queue.
    private static async Task Finish(OpenSite site, Relearner relearner)
    {
        // A hold or a new version relearns by itself, and may have taken in more than this has.
        if (relearner.Version != site.Ledger.Version || relearner.Through <= site.Ledger.State.RelearnedThrough)
        {
            return;
        }

        await site.Ledger.Commit();
        site.Ledger.Record(await relearner.Replay(long.MaxValue));
        await site.Summaries.Store();
    }

    private static Task Fail(OpenSite open, SiteLedger site, JournalDamagedException damage) =>
        open.Ledger == site ? Task.FromException(damage) : Task.CompletedTask;
}
