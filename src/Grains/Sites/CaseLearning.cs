using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Moves a case's outcome from stage to stage, and learns it when its window has closed and nothing else holds it back.</summary>
internal sealed class CaseLearning(SiteLedger site, Adoption adoption, Neighbours neighbours, OutcomeWatch watch, LateEvents lateEvents)
{
    private bool IsHolding => site.State.Quarantine.Hold is not null;

    /// <summary>Learns, oldest first, what has fallen due by the clock. During an import the history's own times decide instead.</summary>
    public async ValueTask LearnDue()
    {
        while (site.NextDue <= site.Now && !site.State.Importing)
        {
            await site.Fetch([]);

            // While one outcome waits, so does every later one, and it is enough to look at the first.
            var now = site.Now;
            var due = IsHolding ? [] : await site.Cases.Due(now, site.Waiting is null ? Limits.PageItems : 1);
            var (ready, shortfall) = await neighbours.Judge(due);
            foreach (var stored in due.Take(ready).TakeWhile(_ => !IsHolding))
            {
                Learn(stored);
            }

            await site.Commit();
            var isStopped = IsHolding || shortfall is not null;
            site.Waiting = isStopped ? new(await site.Cases.CountDue(now), shortfall) : null;
            site.NextDue = Ticks.Earlier(await site.Cases.NextDue(isStopped ? now : null), shortfall?.NextOverdue ?? DateTime.MaxValue);
        }
    }

    /// <summary>Learns a held outcome, or the absence of one.</summary>
    public void Learn(StoredCase stored)
    {
        var isAssumed = stored.Outcome.Assumed || stored.Outcome.Stage is Stage.Open;
        Change(stored, stored.Outcome with { Stage = Stage.Learned, Assumed = isAssumed });
    }

    /// <summary>Where an outcome that is given now takes its case.</summary>
    public OutcomeState OnArrival(StoredCase stored, bool treated)
    {
        var outcome = stored.Outcome;
        if (site.Designs.Of(stored.Served).Excludes(treated) || outcome.Uncounted is not null)
        {
            return outcome with { Stage = Stage.Excluded };
        }

        if (outcome.HasBeenDue)
        {
            return outcome;
        }

        // One that comes after its window joins those that wait, if any do, so that all are learned in the cases' order.
        var isDue = site.Designs.Of(stored.Served).IsWindowClosed(stored.Served.Time, site.Now);
        var mustQueue = IsHolding || site.Waiting is not null;
        return isDue && !mustQueue ? outcome with { Stage = Stage.Learned } : outcome with { Stage = Stage.Held, Late = isDue };
    }

    /// <summary>
    /// An outcome that would be learned in a period that is set aside is set aside too. During a hold, a late event waits.
    /// </summary>
    public StoredCase Change(StoredCase stored, OutcomeState after)
    {
        if (stored.Outcome is { Stage: Stage.Learned, Assumed: true, Event: false } && after is { Stage: Stage.Learned, Event: true })
        {
            if (IsHolding)
            {
                return Record(stored, after with { Stage = Stage.Held, Late = true });
            }

            if (site.LearnsFrom(stored.Served))
            {
                lateEvents.Add(stored.Served.Time);
            }
        }

        var isTaken = stored.Outcome.Stage is not Stage.Learned && after.Stage is Stage.Learned;
        if (!isTaken)
        {
            return Record(stored, after);
        }

        if (site.State.Quarantine.SetsAside(stored.Served.Time))
        {
            return Record(stored, after with { Stage = Stage.SetAside });
        }

        adoption.AdoptLatest();
        var learned = Record(stored, after with { LearnedAt = site.State.Sequence + 1 });
        watch.AfterLearning(stored.Served);
        return learned;
    }

    /// <summary>Puts an outcome that was set aside back where it was first learned. The site then relearns.</summary>
    public void Restore(StoredCase stored) => Record(stored, stored.Outcome with { Stage = Stage.Learned });

    private StoredCase Record(StoredCase stored, OutcomeState after)
    {
        after = after with { Sequence = site.State.Sequence + 1, Late = after is { Late: true, Stage: Stage.Held } };
        return site.Record(
            new OutcomeChanged(stored.Served.Id, stored.Served.Observe(site.Designs.Of(stored.Served)), stored.Outcome, after),
            stored
        );
    }
}

/// <summary>Outcomes that are due, but are not being learned.</summary>
/// <param name="Shortfall">Null if it is because the site holds.</param>
internal sealed record Waiting(long Outcomes, Shortfall? Shortfall)
{
    public string Reason =>
        Shortfall is null
            ? "A governor to resume the site."
            : $"The outcomes of their neighbours: {Shortfall.Missing} of the {Shortfall.Around} cases around the first have none yet. "
                + "They are learned, in order, once four in five have one or are overdue.";
}
