using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Relearns a copy of a site without a period, outside the site's queue.</summary>
internal sealed class SetAsideTrial(SiteLedger site, CasePeriod period)
{
    private const int ComparedCases = 1000;

    private readonly Designs designs = site.Designs;
    private readonly int version = site.Version;
    private readonly RevisionModel model = site.Design;
    private readonly SiteJournal journal = site.Journal;
    private readonly SiteLearner now = site.State.Learner.Clone();
    private readonly long through = site.State.Sequence;

    public async Task<SetAsidePreview> Preview()
    {
        var (cases, outcomes, events, expected) = (0L, 0L, 0L, 0.0);
        await foreach (var stored in new CaseIndex(journal, designs).InTimeOrder(period).SelectMany(page => page))
        {
            if (stored.Outcome is { Uncounted: null } outcome)
            {
                cases++;
                outcomes += outcome.IsKnown ? 1 : 0;
                events += outcome is { IsKnown: true, Event: true } ? 1 : 0;
                expected += outcome.IsKnown ? designs.Of(stored.Served).Original(stored.Served.Score) : 0;
            }
        }

        var after = SiteLearner.Load(model, (await new Relearner(designs, version, journal, leftOut: period).Relearn(through)).Learner);
        var latest = await journal.Latest<Predicted>(ComparedCases, entry =>
            designs.ShareLine(entry.Case.Version, version) && !period.Contains(entry.Case.Time)
        );
        var pairs = latest.ConvertAll(entry => new RiskPair { Served = Risk(now, entry.Case), Previewed = Risk(after, entry.Case) });
        return new()
        {
            Period = period,
            Cases = cases,
            Outcomes = outcomes,
            Events = events,
            ExpectedEvents = expected,
            ComparedCases = pairs.Count,
            MeanRiskNow = pairs.Average(pair => (double?)pair.Served),
            MeanRiskAfter = pairs.Average(pair => (double?)pair.Previewed),
            Thresholds = model.Spec.Thresholds.Select(threshold => ModeTrial.Flags(pairs, threshold)).ToList(),
        };
    }

    private double Risk(SiteLearner learner, ServedCase served)
    {
        Span<double> z = stackalloc double[model.Dimension];
        model.Features(served.Score, designs.InputsOf(served, version), z);
        return learner.Predict(z).Risk;
    }
}
