namespace RevisionGrid.Grains;

/// <summary>Raises the alerts about a feed that has gone quiet, or whose outcomes are overdue.</summary>
internal sealed class FeedWatch(SiteLedger site)
{
    private const int QuietGaps = 10;
    private const int LeastOverdue = 5;

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan OverduePeriod = TimeSpan.FromDays(30);

    public DateTime NextLook { get; private set; }

    /// <summary>A case from before this time should have its outcome by now.</summary>
    public DateTime OverdueBefore => site.WindowsClosedBefore(TimeSpan.FromDays(site.State.Serving.Policy.OverdueAfterDays));

    public void LookBy(DateTime time) => NextLook = Ticks.Earlier(NextLook, time);

    public void CaseArrived(DateTime now) => LookBy(now + TimeSpan.FromDays(Math.Min(1, site.State.Serving.Policy.QuietAfterDays)));

    /// <summary>A site that has only imported history has no feed yet, and one that takes no new cases has none any more.</summary>
    public async Task LookIfDue()
    {
        var (feed, now) = (site.State.Feed, site.Now);
        if (site.State.Importing || NextLook > now)
        {
            return;
        }

        NextLook = DateTime.MaxValue;
        if (site.Standing.IsRetired || site.Model.Archived || feed.LastArrival is not { } lastArrival)
        {
            return;
        }

        var quietAt = lastArrival.AddDays(Math.Max(site.State.Serving.Policy.QuietAfterDays, QuietGaps * feed.UsualGapDays));
        if (quietAt <= now)
        {
            await Raise(AlertKind.FeedQuiet, lastArrival, $"The last came on {NewAlert.Day(lastArrival)}.", unlessRungSince: lastArrival);
        }
        else
        {
            LookBy(quietAt);
        }

        var deadline = OverdueBefore;
        var (cases, open, firstOpen) = feed.Between(deadline - OverduePeriod, deadline);
        if (open >= LeastOverdue && open * 10 >= cases)
        {
            var detail = $"{open} of the {cases} cases in the 30 days to {NewAlert.Day(deadline)} had none.";
            await Raise(AlertKind.OutcomesOverdue, firstOpen, detail, unlessRungSince: now - OverduePeriod);
        }

        var mayFallOverdue = feed.Between(deadline - OverduePeriod, DateTime.MaxValue).Open >= LeastOverdue;
        LookBy(mayFallOverdue ? now + Day : DateTime.MaxValue);
    }

    private Task Raise(AlertKind kind, DateTime likelyStart, string detail, DateTime unlessRungSince)
    {
        var alert = new NewAlert(site.Subject, kind, site.Now, likelyStart, Notify: true) { Detail = detail };
        return site.Database.Write(connection => AlertTable.RingOnce(connection, alert, unlessRungSince));
    }
}
