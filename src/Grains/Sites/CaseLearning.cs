using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Moves a case's outcome from stage to stage, and learns it when its window has closed.</summary>
internal sealed class CaseLearning(SiteLedger site, Adoption adoption, OutcomeWatch watch)
{
    /// <summary>Learns, oldest first, what has fallen due by the clock. During an import the history's own times decide instead.</summary>
    public async ValueTask LearnDue()
    {
        while (site.NextDue <= site.Now && !site.State.Importing)
        {
            await site.Fetch([]);
            (await site.Cases.Due(site.Now)).ForEach(Learn);
            await site.Commit();
            site.NextDue = await site.Cases.NextDue();
        }
    }

    /// <summary>Learns a held outcome, or the absence of one.</summary>
    public void Learn(StoredCase stored)
    {
        var isAssumed = stored.Outcome.Assumed || stored.Outcome.Stage is Stage.Open;
        Change(stored, stored.Outcome with { Stage = Stage.Learned, Assumed = isAssumed });
    }

    /// <summary>The stage to which an outcome that is given now takes its case.</summary>
    public Stage StageOnArrival(StoredCase stored, bool treated)
    {
        if (site.Design.Excludes(treated) || stored.Outcome.Uncounted is not null)
        {
            return Stage.Excluded;
        }

        var isDue = stored.Outcome.Stage is Stage.Learned || site.Design.IsWindowClosed(stored.Served.Time, site.Now);
        return isDue ? Stage.Learned : Stage.Held;
    }

    public StoredCase Change(StoredCase stored, OutcomeState after)
    {
        var learns = stored.Outcome.Stage is not Stage.Learned && after.Stage is Stage.Learned;
        if (learns)
        {
            adoption.AdoptLatest();
        }

        var sequence = site.State.Sequence + 1;
        after = after with { Sequence = sequence, LearnedAt = learns ? sequence : after.LearnedAt };
        var changed = site.Record(new OutcomeChanged(stored.Served.Id, stored.Served.Observe(site.Design), stored.Outcome, after), stored);
        if (learns)
        {
            watch.AfterLearning(stored.Served);
        }

        return changed;
    }
}
