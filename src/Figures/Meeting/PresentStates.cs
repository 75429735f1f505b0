using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <param name="Latest">For a site's own open proposal, its latest months. Null if they hold fewer than ten measured cases.</param>
public sealed record ProposalCase(Proposal Proposal, MeasuredMonths? Latest)
{
    /// <summary>What approving a change of mode would do. Set only in a pack, and for a maker who may preview.</summary>
    public ModeEffect? Effect { get; init; }
}

/// <summary>Brings alerts and proposals, which record a moment, up to what their sites have stored since. It wakes no site.</summary>
internal sealed class PresentStates(Readings readings)
{
    public async Task<IReadOnlyList<AlertCourse>> Of(Caller caller, IEnumerable<Alert> alerts)
    {
        List<AlertCourse> courses = [];
        Dictionary<string, IReadOnlyList<SiteStatus>> sitesByModel = [];
        foreach (var alert in alerts)
        {
            if (AlertCourse.IsAlarm(alert.Kind))
            {
                var window = (await readings.Model(caller, alert.Model)).Design.Window;
                courses.Add(AlertCourse.OfAlarm(alert, await Months(caller, alert.Model, alert.Site, alert.LikelyStart), window));
                continue;
            }

            var sites = sitesByModel[alert.Model] = sitesByModel.GetValueOrDefault(alert.Model)
                ?? await readings.Sites(caller, alert.Model);
            courses.Add(AlertCourse.OfFeed(alert, sites.FirstOrDefault(site => site.Site == alert.Site)));
        }

        return courses;
    }

    public async Task<IReadOnlyList<ProposalCase>> Of(Caller caller, IEnumerable<Proposal> proposals)
    {
        List<ProposalCase> cases = [];
        foreach (var proposal in proposals)
        {
            var months = proposal is { Status: ProposalStatus.Open, Site: { } site, Evidence: { } raised }
                ? await Months(caller, proposal.Model, site, raised.Since)
                : [];
            cases.Add(new(proposal, MeasuredMonths.Latest(months)));
        }

        return cases;
    }

    private Task<IReadOnlyList<SiteMonthTotals>> Months(Caller caller, string model, string site, DateTimeOffset from) =>
        readings.Totals(caller, model, site, MonthSummary.MonthOf(from.UtcDateTime), int.MaxValue);
}
