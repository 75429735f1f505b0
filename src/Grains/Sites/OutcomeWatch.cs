using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Acts on what a learned outcome shows: an alarm, a revision worth storing, or a learner that beats what is served.</summary>
internal sealed class OutcomeWatch(SiteLedger site, Revisions revisions, Modes modes, FeedGuard guard)
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    public void AfterLearning(ServedCase served)
    {
        // Imported history is dated as it would have happened, and changes no mode.
        var (state, imported, now) = (site.State, served.Imported, site.Now);
        var time = imported ? Ticks.Earlier(now, site.Designs.Of(served).WindowEnd(served.Time)) : now;
        AlarmRing[] rings = [.. state.Rings];
        guard.ActOn([.. state.Findings], time);
        foreach (var ring in rings)
        {
            var detail = $"The alarm rang on {ring.Case - ring.Since + 1} outcomes, of cases from {NewAlert.Day(ring.SinceTime)} on.";
            Raise(new NewAlert(site.Subject, ring.Kind, time, ring.SinceTime, Notify: !imported) { Detail = detail }, now);
            if (ring.Kind is AlertKind.Harm && !imported && state.Serving is { Mode: SiteMode.Live, Policy.ShadowOnHarm: true })
            {
                modes.Switch(
                    SiteMode.Shadow,
                    null,
                    [],
                    Act.BySystem(time, "The harm alarm rang, and the policy puts such a site in shadow.")
                );
            }
        }

        // What has just been learned is about to be unlearned.
        if (state.Quarantine.Hold is not null)
        {
            return;
        }

        revisions.CutIfDue(time, imported ? 7 * Day : Day);
        if (state.Evidence.IsClear && !state.NeedsRelearning)
        {
            Propose(time);
        }
    }

    private void Raise(NewAlert alert, DateTime now) => site.With(connection => NetworkAlerts.Ring(connection, alert, now));

    // A frozen site stays frozen, at the newer revision: going live is a larger step, which a governor can take by choice.
    private void Propose(DateTime time)
    {
        var (subject, evidence) = (site.Subject, site.State.Evidence.ToProposal());
        var (mode, revision, rival) =
            site.State.Serving.Mode is SiteMode.Frozen
                ? (SiteMode.Frozen, revisions.Cut(time), "the frozen one")
                : (SiteMode.Live, (int?)null, "the original score");
        site.Record(new EvidenceSpent());

        var act = Act.BySystem(site.Now, $"The site's latest revision has clearly done better than {rival}.");
        Proposal Fill(Proposal draft) => draft with { Mode = mode, Revision = revision, Evidence = evidence };
        site.With(connection => ProposalTable.RaiseUnlessOpen(connection, subject, act, Fill));
    }
}
