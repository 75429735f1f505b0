namespace RevisionGrid.Grains;

/// <summary>
/// Brings a site's cases, and after a hold its learner, into line with its quarantine. It commits as it goes, and what a crash leaves
/// undone is done before the next answer.
/// </summary>
internal sealed class Sweep(
    SiteLedger site,
    CaseLearning learning,
    Counting counting,
    LateEvents lateEvents,
    Revisions revisions,
    SiteSummaries summaries
)
{
    public ValueTask CatchUp() => site.State.Quarantine.IsUnfinished || lateEvents.AreToBeJudged ? new(Finish()) : ValueTask.CompletedTask;

    private async Task Finish()
    {
        // This may be the middle of a batch, and a score must not be committed without the recount that it calls for.
        await counting.CatchUp();
        await site.Commit();
        await (lateEvents.AreToBeJudged ? lateEvents.Judge() : Task.CompletedTask);
        if (site.State.Quarantine.Unswept is { } period)
        {
            await foreach (var page in site.Cases.InTimeOrder(period))
            {
                var borrowed = page.Select(stored => stored.Served.Id).Where(id => site.Find(id) is null).ToList();
                page.ForEach(BringIntoLine);
                await site.Commit();
                borrowed.ForEach(site.Release);
            }

            site.Record(new Quarantined(site.State.Quarantine with { Unswept = null }));
        }

        if (site.State.Quarantine.Hold is { Revision: 0 } hold)
        {
            await RelearnNow();
            site.Record(new Quarantined(site.State.Quarantine with { Hold = hold with { Revision = revisions.Cut(site.Now) } }));
        }

        await summaries.Store();
    }

    private void BringIntoLine(StoredCase stored)
    {
        var (outcome, quarantine, time) = (stored.Outcome, site.State.Quarantine, stored.Served.Time);
        switch (outcome.Stage)
        {
            case Stage.Learned when quarantine.SetsAside(time):
                learning.Change(stored, outcome with { Stage = Stage.SetAside });
                break;
            case Stage.Learned when quarantine.Suspects(time):
                learning.Change(stored, outcome with { Stage = Stage.Held, Late = true });
                break;
            case Stage.SetAside when !quarantine.SetsAside(time):
                if (outcome.LearnedAt > 0 && !quarantine.Suspects(time))
                {
                    learning.Restore(stored);
                }
                else
                {
                    learning.Change(stored, outcome with { Stage = Stage.Held, Late = true });
                }

                break;
        }
    }

    // Other corrections are relearned while the site serves. Here the learner is known to be badly wrong, so its callers wait.
    private async Task RelearnNow()
    {
        await site.Commit();
        if (site.State.NeedsRelearning)
        {
            var (relearner, through) = (new Relearner(site.Designs, site.Version, site.Journal) { UsesStored = true }, site.State.Sequence);
            site.Record(await Task.Run(() => relearner.Relearn(through)));
        }
    }
}
