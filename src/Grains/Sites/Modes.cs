using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Changes what a site serves.</summary>
internal sealed class Modes(SiteLedger site, Revisions revisions, SiteSummaries summaries)
{
    public async Task<ChangeResult> Request(ModeChange change, Act act)
    {
        site.Existing();
        if (change.LaterSites)
        {
            throw RevisionGridException.Invalid("laterSites", "laterSites goes only with a change to the whole model.");
        }

        await LearnerToFreeze(change.Mode, change.Revision);
        if (!site.State.Serving.Policy.SecondPerson || IsAlready(change.Mode, change.Revision))
        {
            await Apply(change.Mode, change.Revision, act);
            return new() { Status = ChangeStatus.Applied };
        }

        // The second person approves the learner as it stands now, not as it will be by then.
        var revision = change.Mode is SiteMode.Frozen ? change.Revision ?? revisions.Cut(site.Now) : (int?)null;
        await site.Commit();
        return await ProposalTable.Request(site.Database, site.Subject, act, draft =>
            draft with
            {
                Mode = change.Mode,
                Revision = revision,
            }
        );
    }

    public async Task Apply(SiteMode mode, int? revision, Act act)
    {
        await site.RequireOpen(act);

        var learner = await LearnerToFreeze(mode, revision);
        if (site.Exists && !IsAlready(mode, revision))
        {
            Switch(mode, revision, learner, act);
            await summaries.Store();
        }
    }

    /// <summary>Records a change that was decided for the whole model, and strikes it off in the same commit.</summary>
    public async Task Obey(long id, ModeOrder order)
    {
        if (IsAlready(order.Mode, null))
        {
            await site.Commit();
            await site.Database.Write(connection => ModeOrders.Remove(connection, id));
            return;
        }

        Switch(order.Mode, null, await LearnerToFreeze(order.Mode, null), order.Act);
        site.With(connection => ModeOrders.Remove(connection, id));
        await site.Commit();
    }

    public void Switch(SiteMode mode, int? revision, double[] learner, Act act)
    {
        var (before, subject, cut) = (site.State.Serving, site.Subject, revisions.Cut(act.Time));
        var change = new ModeChanged(act.Time, mode, mode is SiteMode.Frozen ? revision ?? cut : 0, learner);
        site.Record(change);
        site.With(RevisionTable.Insert(site.Row.Id, site.State.Sequence, change));

        var detail = $"From {Describe(before)} to {Describe(site.State.Serving)}. The learner was stored as revision {cut}.";
        site.With(async connection =>
        {
            await ProposalTable.Supersede(connection, subject, act, proposal => proposal.Mode is not null);
            await AuditTable.Append(connection, subject, act, "mode.changed", detail);
        });
    }

    /// <summary>Copies what a preview needs, so that it can run outside the site's queue.</summary>
    public async Task<ModeTrial> Try(SiteMode mode, int? revision)
    {
        site.Existing();
        var saved = await LearnerToFreeze(mode, revision);
        var frozen = saved.Length == 0 ? null : SiteLearner.Load(site.Design, saved);
        var staying = site.State.Serving with { Frozen = site.State.Serving.Frozen?.Clone() };
        var changed = IsAlready(mode, revision) ? staying : staying with { Mode = mode, Frozen = frozen };
        return new(site.Designs, site.Version, staying, changed, site.State.Learner.Clone(), site.Journal);
    }

    private static string Describe(Serving serving) =>
        serving.Mode is SiteMode.Frozen ? $"frozen at revision {serving.Revision}" : ContractJson.Name(serving.Mode);

    /// <summary>Empty for another mode than frozen.</summary>
    private async Task<double[]> LearnerToFreeze(SiteMode mode, int? revision)
    {
        PolicyRules.CheckMode(mode, revision);
        if (revision is { } number)
        {
            return await revisions.Learner(number);
        }

        return mode is SiteMode.Frozen ? site.State.Learner.Save() : [];
    }

    // Freezing a frozen site without naming a revision leaves it be, so that freezing a whole model undoes no rollback.
    private bool IsAlready(SiteMode mode, int? revision) =>
        site.State.Serving.Mode == mode && (revision is null || revision == site.State.Serving.Revision);
}
