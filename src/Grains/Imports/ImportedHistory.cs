using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Takes a site through the steps that an import has planned for it.</summary>
internal sealed class ImportedHistory(
    SiteLedger site,
    NewSite newSite,
    Predictions predictions,
    CaseLearning learning,
    Counting counting,
    Events events,
    Revisions revisions,
    FeedGuard guard
)
{
    public async Task Import(SiteImport import)
    {
        var steps = import.Steps;
        var done = site.State.ImportedSteps - import.First;
        var hasThemAll = done >= steps.Length && !import.Last;
        if (site is { Exists: true, State.Importing: false } ? !await Join(import) : site.Exists && hasThemAll)
        {
            return;
        }

        var next = (int)Math.Min(done, steps.Length);
        CheckSteps(steps, next);
        if (!site.Exists)
        {
            var firstTime = steps.Select(step => step.Case?.Time).FirstOrDefault(time => time is not null) ?? site.Now;
            await newSite.Start(import.Name, Ticks.Earlier(site.Now, firstTime), imported: true);
        }

        await predictions.Prepare(steps.Where(step => step.Case is not null).Select(step => (step.Id!, step.Case!.Episode)));
        guard.InHistory = true;
        try
        {
            while (next < steps.Length)
            {
                next += await Take(steps[next], steps.ElementAtOrDefault(next + 1));
            }
        }
        finally
        {
            guard.InHistory = false;
        }

        site.Record(new ImportAdvanced(import.First + steps.Length, import.Last));
        guard.Rearm();
    }

    /// <summary>A site whose last entries were lost must not wait for an import that has finished.</summary>
    public void EndIfOver()
    {
        if (site.State.Importing && !site.Model.Importing)
        {
            site.Record(new ImportAdvanced(site.State.ImportedSteps, Finished: true));
        }
    }

    public Task CutLastRevision()
    {
        revisions.CutIfDue(Ticks.Earlier(site.Now, site.Design.WindowEnd(site.State.Feed.LastCase)), TimeSpan.Zero);
        return Task.CompletedTask;
    }

    /// <summary>Brings a site that has cases into an import. False if it has already had the whole of this one.</summary>
    private async Task<bool> Join(SiteImport import)
    {
        var (row, entries) = (new { site.Row.Id }, site.State.Sequence);
        var (before, importing) = await site.Database.Read(connection =>
            connection.QuerySingleAsync<(long?, long)>(
                "select import_after, importing from sites s join models m on m.id = s.model where s.id = @Id",
                row
            )
        );
        if (importing != 1 || (before is not null && site.State.ImportedSteps > 0))
        {
            return false;
        }

        site.RequireOpen(import.Name);
        if (site.State is { ImportedSteps: > 0 } or { Feed.Cases: > ImportPermit.MostTrialCases } || site.Version != site.Model.Version)
        {
            throw ImportPermit.InUse(site.Row.Name);
        }

        // Abandoning the import cuts the journal here, which must be the end of a commit.
        await site.Commit();
        await site.Database.Write(connection =>
            connection.ExecuteAsync("update sites set import_after = @entries where id = @Id", new { row.Id, entries })
        );
        return true;
    }

    /// <summary>Returns how many steps it took.</summary>
    private async ValueTask<int> Take(ImportStep step, ImportStep following)
    {
        if (step.Others is { } others)
        {
            site.Record(new Adopted(others));
            return 1;
        }

        if (step.Event is { } reported)
        {
            await events.Import(reported);
            return 1;
        }

        if (step.Case is not { } planned)
        {
            learning.Learn(site.Case(step.Id!));
            return 1;
        }

        var stored = await predictions.Serve(
            new NewCase(step.Id!, planned.Score, planned.Time, planned.Values, planned.Episode),
            imported: true
        );

        // An outcome that is learned next is never held, which saves an entry.
        var learnNow = planned.Outcome is not null && following.Case is null && following.Id == step.Id;
        await counting.NoteOutcome(stored, GiveOutcome(stored, planned, learnNow ? Stage.Learned : Stage.Held));
        return learnNow ? 2 : 1;
    }

    /// <summary>The row's own outcome stands unless an event has made it 1.</summary>
    private StoredCase GiveOutcome(StoredCase stored, PlannedCase planned, Stage unlessExcluded)
    {
        // An open case cannot say that it was treated, so one whose absent outcome will be assumed gets it now.
        var hasOutcome = planned.Outcome is not null || (planned.Treated && site.Design.ToLearn(null, treated: false) is not null);
        if (!hasOutcome)
        {
            return stored;
        }

        var known = stored.Outcome;
        var isExcluded = site.Design.Excludes(planned.Treated) || known.Uncounted is not null;
        return learning.Change(
            stored,
            known with
            {
                Stage = isExcluded ? Stage.Excluded : unlessExcluded,
                Event = known.FromEvent || planned.Outcome is true,
                Treated = planned.Treated,
                Assumed = !known.FromEvent && planned.Outcome is null,
            }
        );
    }

    private void CheckSteps(ImportStep[] steps, int next)
    {
        var added = new HashSet<string>();
        var consistent = next >= 0;
        foreach (var step in steps.Skip(next))
        {
            if (step is { Id: { } id, Case: not null } && (site.Find(id) is not null || !added.Add(id)))
            {
                throw RevisionGridException.Conflict("id", $"The id '{id}' appears twice at the site '{site.Key.Site}'.");
            }

            if (step is { Id: { } learned, Case: null })
            {
                consistent &= added.Contains(learned) || site.Find(learned)?.Outcome.Stage is Stage.Open or Stage.Held;
            }
        }

        if (!consistent)
        {
            throw RevisionGridException.Conflict(
                "fingerprint",
                "These cases are not the ones that were sent before under this fingerprint."
            );
        }
    }
}
