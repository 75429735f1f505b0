namespace RevisionGrid.Grains;

/// <summary>One of: adopt <paramref name="Others"/>; predict <paramref name="Case"/>; learn the case with this <paramref name="Id"/>.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ImportStep")]
internal readonly record struct ImportStep(string? Id, PlannedCase? Case, double[]? Others);

[GenerateSerializer, Immutable, Alias("RevisionGrid.PlannedCase")]
internal sealed record PlannedCase(double Score, DateTime? Time, CaseValue[] Values, bool? Outcome, bool Treated);

/// <summary>The next steps of an import at one site. The same history always gives the same steps, so a rerun skips by number.</summary>
/// <param name="First">How many steps came before these.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.SiteImport")]
internal sealed record SiteImport(string Name, long First, ImportStep[] Steps, bool Last);

internal static class SiteImports
{
    public static async ValueTask<bool> Import(this OpenSite site, SiteImport import)
    {
        var steps = import.Steps;
        var done = site.State.ImportedSteps - import.First;
        if (site.Exists && (!site.State.Importing || (done >= steps.Length && !import.Last)))
        {
            return false;
        }

        var next = (int)Math.Min(done, steps.Length);
        CheckSteps(site, steps, next);
        if (!site.Exists)
        {
            await site.Start(
                import.Name,
                Ticks.Earlier(site.Now, steps.First(step => step.Case is not null).Case!.Time ?? site.Now),
                imported: true
            );
        }

        for (; next < steps.Length; next++)
        {
            var (id, planned, others) = steps[next];
            if (others is not null)
            {
                site.Record(new Adopted(others));
            }
            else if (planned is null)
            {
                site.Learn(site.Case(id!));
            }
            else
            {
                // An outcome that is learned next is never held, which saves an entry.
                var learnNow =
                    planned.Outcome is not null
                    && next + 1 < steps.Length
                    && steps[next + 1] is { Case: null } following
                    && following.Id == id;
                site.Add(id!, planned, learnNow);
                next += learnNow ? 1 : 0;
            }
        }

        site.Record(new ImportAdvanced(import.First + steps.Length, import.Last));
        return true;
    }

    public static Task CutAfterImport(this OpenSite site)
    {
        site.CutIfDue(Ticks.Earlier(site.Now, site.State.Feed.LastCase + site.Model.Design.Window), TimeSpan.Zero);
        return Task.CompletedTask;
    }

    private static void Add(this OpenSite site, string id, PlannedCase planned, bool learnNow)
    {
        var stored = site.Serve(new NewCase(id, planned.Score, planned.Time, planned.Values), imported: true);
        if (planned.Outcome is not null || (planned.Treated && site.Model.Design.Spec.AssumeNoEvent))
        {
            var stage =
                site.Excludes(planned.Treated) ? Stage.Excluded
                : learnNow ? Stage.Learned
                : Stage.Held;
            site.Change(
                stored,
                new OutcomeState(stage, planned.Outcome is true, planned.Treated, Assumed: planned.Outcome is null, Corrected: false, 0, 0)
            );
        }
    }

    private static void CheckSteps(OpenSite site, ImportStep[] steps, int next)
    {
        var added = new HashSet<string>();
        var consistent = next >= 0;
        for (var i = Math.Max(next, 0); i < steps.Length; i++)
        {
            if (steps[i] is { Id: { } id, Case: not null } && (site.Find(id) is not null || !added.Add(id)))
            {
                throw RevisionGridException.Conflict("id", $"The id '{id}' appears twice at the site '{site.Key.Site}'.");
            }

            consistent &=
                steps[i] is not { Id: { } learned, Case: null }
                || added.Contains(learned)
                || site.Find(learned)?.Outcome.Stage is Stage.Open or Stage.Held;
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
