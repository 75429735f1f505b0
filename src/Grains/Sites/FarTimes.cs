namespace RevisionGrid.Grains;

/// <summary>What a site makes of a new case whose time is long past.</summary>
internal sealed class FarTimes(SiteLedger site)
{
    public const string Warning =
        "time is a year or more before this site's latest case, so the outcome window has already closed. "
        + "If it is wrong, have the case voided.";

    // A little short of a year, since a case that is sent with last year's date may come on a day that the site has had none.
    private static readonly TimeSpan Far = TimeSpan.FromDays(360);

    private DateTime nextAlert;

    public bool IsFarBack(DateTime? time) => site.State.Feed.LastCase - time >= Far;

    /// <summary>A feed that is run again from its start would otherwise have the expired cases learned twice.</summary>
    public void RefuseExpired(DateTime? time)
    {
        if (time < site.State.Feed.ExpiredBefore)
        {
            throw RevisionGridException.Conflict(
                "time",
                $"The site's cases from before {site.State.Feed.ExpiredBefore:u} have expired, so this one cannot be told from a repeat."
            );
        }
    }

    /// <summary>Rings at most once a day, since a whole extract may have the wrong year.</summary>
    public void Tell(ServedCase served)
    {
        if (served.IsFarBack && site.Now >= nextAlert)
        {
            var alert = new NewAlert(site.Subject, AlertKind.FarTime, site.Now, site.Now, Notify: true)
            {
                Detail = $"It skips the outcome window. {EntryWords.Case(served.Sequence)}",
            };
            site.With(connection => AlertTable.Ring(connection, alert, alert.Time));
            nextAlert = site.Now.AddDays(1);
        }
    }
}
