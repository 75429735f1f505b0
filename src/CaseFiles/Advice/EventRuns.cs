using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Whether outcomes of 1 follow each other at short spacing far more often than separate patients' would.</summary>
internal static class EventRuns
{
    private const int FewestEvents = 30;
    private const int FewestRuns = 5;
    private const int MostSampled = 100_000;

    private static readonly TimeSpan Short = TimeSpan.FromDays(1);

    public static bool AreIn(CaseTable cases)
    {
        int[] events = cases.HasTimes ? [.. Enumerable.Range(0, cases.Count).Where(row => cases.Outcome(row) == true)] : [];
        return events.Length >= FewestEvents && (InFileOrder(cases, events) || InTime(cases, events));
    }

    /// <summary>More than halfway from chance to always, and by more than luck gives.</summary>
    private static bool IsFarAbove(double followed, double chance, int events) =>
        followed > (events + chance) / 2 && followed - chance > 5 * Math.Sqrt(chance * (1 - (chance / events)));

    /// <summary>For a file sorted by stay. One sorted by outcome has at most a run for each site.</summary>
    private static bool InFileOrder(CaseTable cases, int[] events)
    {
        var afterEvent = Array.FindAll(events, row => row > 0 && cases.Outcome(row - 1) == true && cases.Site(row - 1) == cases.Site(row));
        var soon = afterEvent
            .Select(row => (cases.Time(row) - cases.Time(row - 1))!.Value)
            .Count(gap => gap > TimeSpan.Zero && gap <= Short);
        var rowsBySite = Enumerable.Range(0, cases.Count).CountBy(cases.Site).ToDictionary();
        var chance = events.CountBy(cases.Site).Sum(site => (double)site.Value * site.Value / rowsBySite[site.Key]);
        return events.Length - afterEvent.Length >= FewestRuns + cases.SiteNames.Count && IsFarAbove(soon, chance, events.Length);
    }

    /// <summary>For interleaved stays. Chance is how often a site's other rows have one of its events just before them.</summary>
    private static bool InTime(CaseTable cases, int[] events)
    {
        var timesBySite = events
            .GroupBy(cases.Site, row => cases.Time(row)!.Value)
            .ToDictionary(site => site.Key, site => site.Distinct().Order().ToArray());
        var gaps = timesBySite.Values.SelectMany(times => times.Zip(times.Skip(1), (before, after) => after - before)).Order().ToArray();
        if (gaps.Length < FewestEvents || gaps[gaps.Length / 2] > Short)
        {
            return false;
        }

        // Half as much again, since hourly jobs do not run on the second.
        var usualGap = gaps[gaps.Length / 2] * 1.5;
        double FollowsEvent(int row)
        {
            var (times, time) = (timesBySite[cases.Site(row)], cases.Time(row)!.Value);
            var found = Array.BinarySearch(times, time);
            var before = (found < 0 ? ~found : found) - 1;
            return before >= 0 && time - times[before] <= usualGap ? 1 : 0;
        }

        var stride = 1 + (cases.Count / MostSampled);
        var chanceBySite = Enumerable
            .Range(0, cases.Count / stride)
            .Select(sample => sample * stride)
            .Where(row => cases.Outcome(row) == false && timesBySite.ContainsKey(cases.Site(row)))
            .GroupBy(cases.Site)
            .ToDictionary(site => site.Key, site => site.Average(FollowsEvent));
        return IsFarAbove(events.Sum(FollowsEvent), events.Sum(row => chanceBySite.GetValueOrDefault(cases.Site(row), 1)), events.Length);
    }
}
