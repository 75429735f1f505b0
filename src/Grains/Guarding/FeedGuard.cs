using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Acts on what the feed's guards found in the last entry: an alert always, and a hold if the feed is broken.</summary>
internal sealed class FeedGuard(SiteLedger site)
{
    /// <param name="time">When it is taken to have happened, which for imported history is long ago.</param>
    /// <param name="imported">History is only reported on.</param>
    public void ActOn(IReadOnlyList<FeedFinding> findings, DateTime time, bool imported)
    {
        foreach (var finding in findings)
        {
            var (state, subject, now) = (site.State, site.Subject, site.Now);
            var holds = finding.Hold && !imported && state.Serving.Policy.HoldOnBrokenFeed is not false;
            var consequence = holds ? " The site serves what it had learned before, until a governor resumes it." : "";
            var alert = new NewAlert(subject, finding.Kind, time, finding.Since, Notify: !imported)
            {
                Detail = finding.Message + consequence,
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
}
