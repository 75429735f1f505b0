using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Sets a model's latest version beside another.</summary>
internal sealed class VersionTrial(Readings readings, Caller caller, ModelRecord model)
{
    private const int MostCases = 100_000;
    private const int MostSites = 500;

    public async Task<VersionComparison> Against(ModelVersion other)
    {
        caller.RequireAllSites();
        if (other.Line != model.Designs.LineOf(model.Version))
        {
            var months = await readings.MonthsByVersion(caller, model.Name, null, 0, int.MaxValue);
            return new() { Latest = AsAnswered(months, model.Version), Other = AsAnswered(months, other.Version) };
        }

        var cases = await LatestCases();
        var latest = Replayed(model.Design, cases);
        var others = Replayed(new(other.Spec with { Thresholds = model.Design.Spec.Thresholds }), cases);
        var summary = new MonthSummary(model.Design);
        for (var row = 0; row < cases.Count; row++)
        {
            var (seen, outcome) = cases[row].Outcome;
            summary.Measure([], new(latest[row], latest[row], others[row], others[row]), outcome, day: DailySavings.DayOf(seen.Time));
        }

        return new()
        {
            SameCases = true,
            Latest = Screened(summary, Series.Original),
            Other = Screened(summary, Series.Revised),
            Benefit = BenefitRule.Judge(summary.Totals, summary.Bins(Series.Revised).LossGapSquares, summary.Savings.InOrder),
        };
    }

    private static MetricSet Screened(MonthSummary summary, Series series) =>
        SmallCells.Screened(summary.Bins(series).Sums, summary.Bins(series).Points(), []) with
        {
            Curve = null,
        };

    private MetricSet AsAnswered(IEnumerable<SiteMonth> months, int version)
    {
        var summary = new MonthSummary(model.Design);
        foreach (var month in months.Where(month => month.Version == version))
        {
            summary.MergeBytes(month.Summary, subgroups: false);
        }

        return Screened(summary, Series.Revised);
    }

    /// <summary>In order of time. Each of the largest sites gives its latest, in proportion to its size.</summary>
    private async Task<List<(string Site, LearnedOutcome Outcome)>> LatestCases()
    {
        var sites = (await readings.Sites(caller, model.Name))
            .Where(site => site is { Retired: false, Outcomes: > 0 })
            .OrderByDescending(site => site.Outcomes)
            .Take(MostSites)
            .ToList();
        var share = Math.Min(1, (double)MostCases / Math.Max(1, sites.Sum(site => site.Outcomes)));
        List<(string Site, LearnedOutcome Outcome)> cases = [];
        foreach (var site in sites)
        {
            var latest = await readings.LatestOutcomes(caller, model.Name, site.Site, (int)Math.Ceiling(share * site.Outcomes));
            cases.AddRange(latest.Select(outcome => (site.Site, outcome)));
        }

        return [.. cases.OrderBy(one => one.Outcome.Case.Time)];
    }

    /// <summary>Each risk is from before its own outcome's window closed, and both designs start from their priors.</summary>
    private double[] Replayed(RevisionModel design, List<(string Site, LearnedOutcome Outcome)> cases)
    {
        var rows = cases.ConvertAll(one => one.Outcome.Under(model.Designs, design));
        var (learners, numbers) = (new Learners(design, rows), new Dictionary<string, int>());
        var stream = new ReplayStream(design, learners);
        foreach (var ((site, _), row) in cases.Zip(rows))
        {
            numbers.TryAdd(site, numbers.Count);
            stream.Add(numbers[site], row.Time, row.Features, row.Outcome, treated: false);
        }

        return learners.Risks;
    }

    private sealed class Learners(RevisionModel design, List<MeasuredCase> rows) : IReplayListener
    {
        private readonly Dictionary<int, SiteLearner> sites = [];

        public double[] Risks { get; } = new double[rows.Count];

        public void Adopted(int site, double[] others) => Of(site).Adopt(others);

        public void Predicted(int site, long row) => Risks[row] = Of(site).Predict(rows[(int)row].Features).Risk;

        public void Learned(int site, long row) => Of(site).Learn(rows[(int)row].Features, rows[(int)row].Outcome, rows[(int)row].Time);

        private SiteLearner Of(int site) => sites.GetValueOrDefault(site) ?? (sites[site] = new(design));
    }
}
