namespace RevisionGrid.Grains;

/// <summary>Stores numbered copies of a site's learner, and finds them again.</summary>
internal sealed class Revisions(SiteLedger site)
{
    private const int FewestNewOutcomes = 100;

    public int Cut(DateTime time)
    {
        var last = site.State.LastCut;
        var cut = new RevisionCut(last.Revision + 1, Ticks.Later(time, last.Time));
        site.Record(cut);
        site.With(RevisionTable.Insert(site.Row.Id, cut, site.State));
        return cut.Revision;
    }

    /// <summary>Cuts one if the learner has moved and enough time has passed, or if its outcomes have grown by a tenth.</summary>
    public void CutIfDue(DateTime time, TimeSpan interval)
    {
        var last = site.State.LastCut;
        var newOutcomes = site.State.Learner.Learned - last.Learned;
        var isOld = newOutcomes != 0 && time - last.Time >= interval;
        if (isOld || newOutcomes >= Math.Max(FewestNewOutcomes, last.Learned / 10))
        {
            Cut(time);
        }
    }

    public async Task<double[]> Learner(int revision)
    {
        var last = site.State.LastCut.Revision;
        if (revision < 1 || revision > last)
        {
            throw RevisionGridException.NotFound("revision", $"The site has no revision {revision}. Its revisions run from 1 to {last}.");
        }

        await site.Commit();
        var (learner, described) = await RevisionTable.Get(site.Journal, site.Designs, revision);
        return described.Version == site.Version
            ? learner
            : throw RevisionGridException.Conflict(
                "revision",
                $"Revision {revision} is of version {described.Version} of the model, and the site serves version {site.Version}. "
                    + "Choose a later revision, or take the model back to that version."
            );
    }
}
