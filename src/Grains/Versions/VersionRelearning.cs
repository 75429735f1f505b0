namespace RevisionGrid.Grains;

/// <summary>
/// What a site's journal teaches a version that the site does not yet serve. Most of the work can be done outside its queue.
/// </summary>
internal sealed class VersionRelearning(SiteLedger site)
{
    private readonly Designs designs = site.Designs;
    private readonly SiteJournal journal = site.Journal;
    private readonly long through = site.State.Sequence;
    private readonly int frozenRevision = site.State.Serving.Revision;
    private readonly Relearner relearner = new(site.Designs, site.Model.Version, site.Journal) { UsesStored = true };

    // A line that began after the site's own version has answered none of its cases.
    private readonly bool hasNoCases = site.Designs.LineOf(site.Model.Version) > site.Version;

    public int Version => relearner.Version;

    public VersionChanged Change { get; private set; } = new(site.Model.Version, 0, null);

    /// <summary>False if the model has moved on since this began, or the site has been frozen at another revision.</summary>
    public bool Suits(SiteLedger now) =>
        now == site && Version > now.Version && Version == now.Model.Version && frozenRevision == now.State.Serving.Revision;

    /// <summary>Reads the committed journal, and touches nothing that the site's queue does.</summary>
    public async Task Prepare()
    {
        if (hasNoCases)
        {
            return;
        }

        if (frozenRevision > 0)
        {
            // A site that was rolled back must not be given the outcomes that it was rolled back from.
            var (asOf, frozen) = (await LastEntryBehindRevision(), new Relearner(designs, Version, journal));
            await frozen.Gather(through);
            Change = Change with { AsOf = asOf, Learner = await frozen.Replay(asOf) };
        }

        await relearner.Gather(through);
        await relearner.Replay(long.MaxValue);
    }

    /// <summary>Takes in the entries that were committed meanwhile. Null if the version starts from its prior.</summary>
    public async Task<Relearned?> Finish() => hasNoCases ? null : await relearner.Replay(long.MaxValue);

    private async Task<long> LastEntryBehindRevision()
    {
        var cutAt = 0L;
        await foreach (var row in journal.Backwards())
        {
            foreach (var (sequence, entry) in row.Entries().Reverse())
            {
                if (cutAt > 0)
                {
                    // An earlier change of version carried the revision over from further back.
                    return entry is VersionChanged change ? change.AsOf : cutAt;
                }

                cutAt = entry is RevisionCut cut && cut.Revision == frozenRevision ? sequence : 0;
            }
        }

        return cutAt;
    }
}
