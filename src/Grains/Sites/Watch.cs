namespace RevisionGrid.Grains;

/// <summary>What a site notices by itself: alarms, a learner that beats what is served, and a feed that has stopped.</summary>
internal static class Watch
{
    private const int QuietGaps = 10;
    private const int LeastOverdue = 5;
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan OverduePeriod = TimeSpan.FromDays(30);

    public static void AfterLearning(this OpenSite site, ServedCase served)
    {
        // Imported history is dated as it would have happened, and changes no mode.
        var (state, imported) = (site.State, served.Imported);
        var time = imported ? Ticks.Earlier(site.Now, served.Time + site.Model.Design.Window) : site.Now;
        foreach (var ring in state.Rings.ToArray())
        {
            var alert = new NewAlert(site.Subject, ring.Kind, time, ring.SinceTime, Notify: !imported);
            var now = site.Now;
            site.With(connection => AlertTable.Ring(connection, alert, now));
            if (ring.Kind is AlertKind.Harm && !imported && state.Serving is { Mode: SiteMode.Live, Policy.ShadowOnHarm: true })
            {
                site.Switch(
                    SiteMode.Shadow,
                    null,
                    [],
                    Act.BySystem(time, "The harm alarm rang, and the policy puts such a site in shadow.")
                );
            }
        }

        site.CutIfDue(time, imported ? 7 * Day : Day);
        if (state.Evidence.IsClear && !state.NeedsRelearning)
        {
            site.Propose(time);
        }
    }

    /// <summary>Raises the two alerts about the feed, and sets when to look again. A site that has only imported history has no feed yet.</summary>
    public static async Task WatchFeed(this OpenSite site)
    {
        var (feed, policy, now) = (site.State.Feed, site.State.Serving.Policy, site.Now);
        site.NextWatch = DateTime.MaxValue;
        if (feed.LastArrival is not { } lastArrival)
        {
            return;
        }

        var quietAt = lastArrival.AddDays(Math.Max(policy.QuietAfterDays, QuietGaps * feed.UsualGapDays));
        if (quietAt <= now)
        {
            await site.Raise(AlertKind.FeedQuiet, lastArrival, unlessRungSince: lastArrival);
        }

        var deadline = site.OverdueBefore();
        var (cases, open, firstOpen) = feed.Between(deadline - OverduePeriod, deadline);
        if (open >= LeastOverdue && open * 10 >= cases)
        {
            await site.Raise(AlertKind.OutcomesOverdue, firstOpen, unlessRungSince: now - OverduePeriod);
        }

        var mayFallOverdue = feed.Between(deadline - OverduePeriod, DateTime.MaxValue).Open >= LeastOverdue;
        site.NextWatch = Ticks.Earlier(quietAt > now ? quietAt : DateTime.MaxValue, mayFallOverdue ? now + Day : DateTime.MaxValue);
    }

    /// <summary>A case from before this time should have its outcome by now.</summary>
    public static DateTime OverdueBefore(this OpenSite site) =>
        site.Now - site.Model.Design.Window - TimeSpan.FromDays(site.State.Serving.Policy.OverdueAfterDays);

    private static Task Raise(this OpenSite site, AlertKind kind, DateTime likelyStart, DateTime unlessRungSince)
    {
        var alert = new NewAlert(site.Subject, kind, site.Now, likelyStart, Notify: true);
        return site.Services.Database.Write(connection => AlertTable.RingOnce(connection, alert, unlessRungSince));
    }

    // A frozen site stays frozen, at the newer revision: going live is a larger step, which a governor can take by choice.
    private static void Propose(this OpenSite site, DateTime time)
    {
        var (subject, evidence, frozen) = (site.Subject, site.State.Evidence.ToProposal(), site.State.Serving.Mode is SiteMode.Frozen);
        var revision = frozen ? site.CutRevision(time) : (int?)null;
        site.Record(new EvidenceSpent());
        var act = Act.BySystem(
            site.Now,
            $"The site's latest revision has clearly done better than {(frozen ? "the frozen one" : "the original score")}."
        );
        site.With(connection =>
            ProposalTable.RaiseUnlessOpen(connection, subject, act, proposal =>
                proposal with
                {
                    Mode = frozen ? SiteMode.Frozen : SiteMode.Live,
                    Revision = revision,
                    Evidence = evidence,
                }
            )
        );
    }
}
