using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>One site's month, as far as a verdict needs it.</summary>
internal readonly record struct DigestedMonth(string Site, int Month, SummaryTotals Totals, SummaryDigest Digest);

/// <summary>Builds the scorecards of a model and its sites.</summary>
internal static class Overviews
{
    /// <param name="sites">Every site to list, with or without a case in these months.</param>
    /// <param name="dated">False if the months are only stretches of a file without times, of which none is recent.</param>
    public static Overview Of(
        string name,
        RevisionModel model,
        IEnumerable<(string Site, SiteStatus? Status, int OpenAlerts)> sites,
        IReadOnlyList<DigestedMonth> months,
        bool dated = true
    )
    {
        var bySite = months.ToLookup(month => month.Site);
        var totals = bySite.Select(Total).ToArray();
        return new()
        {
            Model = name,
            Spec = model.Spec,
            All = Card(model, months, dated),
            Sites =
            [
                .. sites
                    .Select(site => new SiteOverview(site.Site, Card(model, bySite[site.Site], dated), site.Status, site.OpenAlerts))
                    .OrderBy(row => row.Urgency)
                    .ThenByDescending(row => row.Card.Measured)
                    .ThenBy(row => row.Site, NameOrder.Comparer),
            ],
            PooledOriginal = new MetricSet().WithPooled(totals.Select(site => site.Counts(Series.Original))),
            PooledRevised = new MetricSet().WithPooled(totals.Select(site => site.Counts(Series.Revised))),
        };
    }

    public static (string Variable, string Level) NameOf(RevisionModel model, Subgroup group)
    {
        var variable = model.Spec.Variables[group.Input - model.Spec.Challengers.Count];
        return (variable.Name, variable.Levels!.ElementAtOrDefault(group.Level) ?? "missing or unknown");
    }

    private static SummaryTotals Total(IEnumerable<DigestedMonth> months) =>
        months.Aggregate(default(SummaryTotals), (sum, month) => sum + month.Totals);

    private static Scorecard Card(RevisionModel model, IEnumerable<DigestedMonth> months, bool dated)
    {
        var (total, digest) = (Total(months), SummaryDigest.Sum(months.Select(month => month.Digest)));
        var served = months
            .GroupBy(month => dated ? month.Month : 0)
            .OrderBy(month => month.Key)
            .Select(month => (month.Key, Total(month).Counts(Series.Served)))
            .ToArray();
        var card = new Scorecard
        {
            Cases = total.Cases,
            Measured = total.Measured,
            Verdict = Verdicts.Of(served, digest, group => $"{NameOf(model, group).Variable} = {NameOf(model, group).Level}"),
            Original = Verdicts.Of(total.Counts(Series.Original)).Standing,
            Benefit = Verdicts.Benefit(total, digest.LossGapSquares),
        };
        return total.Measured < SmallCells.Least
            ? card
            : card with
            {
                Events = total.Events,
                OeOriginal = Metrics.OeRatio(total.Counts(Series.Original)),
                OeRevised = Metrics.OeRatio(total.Counts(Series.Revised)),
                OeServed = Metrics.OeRatio(total.Counts(Series.Served)),
            };
    }
}
