using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>The rules for calls that may be about cases which an earlier version answered.</summary>
internal static class OpenCases
{
    /// <summary>Stays can still be named after a version that has none.</summary>
    public static RevisionModel EpisodeDesign(this SiteLedger site) => site.Designs.LatestWith(site.Version, design => design.HasEpisodes);

    /// <summary>Events are still taken after a version that takes none, or the open cases of the one before would all count as 0.</summary>
    public static RevisionModel EventDesign(this SiteLedger site, EventRequest request)
    {
        var namesEpisode = !string.IsNullOrWhiteSpace(request.Episode);
        if (!namesEpisode && site.Find(request.Id?.Trim() ?? "") is { } named)
        {
            return site.Designs.Of(named.Served);
        }

        return namesEpisode
            ? site.Designs.LatestWith(site.Version, design => design is { HasEpisodes: true, Spec.AssumeNoEvent: true })
            : site.Design;
    }

    /// <summary>Whether the case's outcome teaches the version that the site serves.</summary>
    public static bool LearnsFrom(this SiteLedger site, ServedCase served) => site.Designs.ShareLine(served.Version, site.Version);

    /// <summary>Every case from before this time has had its window and the allowance, under whichever version answered it.</summary>
    public static DateTime WindowsClosedBefore(this SiteLedger site, TimeSpan allowance)
    {
        var before = site.Now - site.Design.Window - allowance;
        for (var version = 1; version < site.Version; version++)
        {
            var (own, replacedAt) = (site.Now - site.Designs[version].Window - allowance, site.Designs.Versions[version].Time);
            before = own < replacedAt ? Ticks.Earlier(before, own) : before;
        }

        return before;
    }
}
