using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Acts on what the feed's guards found in the last entry: an alert always, and a hold if the feed is broken.</summary>
internal sealed class FeedGuard(SiteLedger site)
{
    /// <summary>
    /// Whether an import is under way. History is only reported on, but a live outcome of an imported case is not history.
    /// </summary>
    public bool InHistory { get; set; }

    private bool MayHold => !InHistory && site.State.Serving.Policy.HoldOnBrokenFeed is not false;

    /// <summary>A guard reports a lasting fault once. If the site could not hold then and can now, the guards must look afresh.</summary>
    public void Rearm()
    {
        if (MayHold && site.State is { GuardsAreTripped: true, Quarantine.Hold: null, Importing: false })
        {
            site.Record(new Quarantined(site.State.Quarantine, GuardsKeepPast: true));
        }
    }

    /// <param name="historicTime">When it would have happened, if it is history.</param>
    public void ActOn(IReadOnlyList<FeedFinding> findings, DateTime historicTime)
    {
        foreach (var finding in findings)
        {
            var (state, subject, now) = (site.State, site.Subject, site.Now);
            var holds = finding.Hold && MayHold;
            var alert = new NewAlert(subject, finding.Kind, InHistory ? historicTime : now, finding.Since, Notify: !InHistory)
            {
                Detail = holds ? $"{finding.Message} {Consequence(state.Serving.Mode)}" : finding.Message,
            };
            site.With(connection => AlertTable.Ring(connection, alert, now));
            if (holds && state.Quarantine.Hold is null)
            {
                var hold = new FeedHold(finding.Since, now, Revision: 0, finding.Message);
                site.Record(new Quarantined(state.Quarantine with { Hold = hold, Unswept = new(hold.From, DateTimeOffset.MaxValue) }));

                // A revision that the site proposed may have learned from the broken feed.
                var act = Act.BySystem(now, finding.Message);
                site.With(connection => ProposalTable.Supersede(connection, subject, act, proposal => proposal.Evidence is not null));
                site.With(connection =>
                    AuditTable.Append(connection, subject, act, "site.held", $"Outcomes from {hold.From:yyyy-MM-dd} wait for a governor.")
                );
            }
        }
    }

    private static string Consequence(SiteMode mode) =>
        mode switch
        {
            SiteMode.Live => "The site serves what it had learned before, until a governor resumes it.",
            SiteMode.Frozen =>
                "The site learns nothing until a governor resumes it. Check that its frozen revision is from before the fault.",
            _ => "The site learns nothing until a governor resumes it.",
        };
}
