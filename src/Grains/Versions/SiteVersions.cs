namespace RevisionGrid.Grains;

/// <summary>Takes a site to its model's latest version, in one commit. It keeps its mode, its hold and what it has set aside.</summary>
internal sealed class SiteVersions(SiteLedger site, Revisions revisions, Adoption adoption, SiteSummaries summaries)
{
    public bool IsBehind => site.Version < site.Model.Version && !site.State.Importing;

    /// <summary>Scores from another source must not be answered by the version before, so here the site's callers wait.</summary>
    public async Task ChangeLineNow()
    {
        if (IsBehind && !site.Designs.ShareLine(site.Version, site.Model.Version))
        {
            await site.Commit();
            var relearning = new VersionRelearning(site);
            await Task.Run(relearning.Prepare);
            await Switch(relearning);
        }
    }

    public async Task Switch(VersionRelearning relearning)
    {
        await site.Commit();
        var (state, now, relearned) = (site.State, site.Now, await relearning.Finish());
        var others = await site.Database.Read(connection => SharePool.StoredOthers(connection, site.Model, site.Key, relearning.Version));
        site.Record(relearning.Change);
        if (state.Serving.Mode is SiteMode.Frozen)
        {
            var frozen = new ModeChanged(now, SiteMode.Frozen, revisions.Cut(now), state.Learner.Save());
            site.Record(frozen);
            site.With(RevisionTable.Insert(site.Row.Id, state.Sequence, frozen));
        }

        if (relearned is not null)
        {
            site.Record(relearned);
        }

        var revision = revisions.Cut(now);
        if (state.Quarantine.Hold is { Revision: > 0 } hold)
        {
            site.Record(new Quarantined(state.Quarantine with { Hold = hold with { Revision = revision } }));
        }

        // What was proposed for the site rests on the version that it has left.
        var (subject, act) = (site.Subject, Act.BySystem(now, null));
        site.With(connection =>
            ProposalTable.Supersede(connection, subject, act, proposal => proposal.Revision is not null || proposal.Evidence is not null)
        );
        adoption.Offer(others);
        site.NextDue = DateTime.MinValue;
        await summaries.Store();
    }
}
