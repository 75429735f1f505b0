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
        ModelSpec spec,
        IEnumerable<(string Site, SiteStatus? Status, int OpenAlerts)> sites,
        IReadOnlyList<DigestedMonth> months,
        bool dated = true
    )
    {
        var bySite = months.ToLookup(month => month.Site);
        var totals = bySite.Select(Total).ToArray();
        var rows = sites.Select(site => new SiteOverview(site.Site, Card(spec, bySite[site.Site], dated), site.Status, site.OpenAlerts));
        return new()
        {
            Model = name,
            Spec = spec,
            All = Card(spec, months, dated),
            Sites =
            [
                .. rows.OrderBy(row => row.Urgency).ThenByDescending(row => row.Card.Measured).ThenBy(row => row.Site, NameOrder.Comparer),
            ],
            PooledOriginal = new MetricSet().WithPooled(totals.Select(site => site.Counts(Series.Original))),
            PooledRevised = new MetricSet().WithPooled(totals.Select(site => site.Counts(Series.Revised))),
        };
    }

    public static Scorecard Card(ModelSpec spec, IEnumerable<DigestedMonth> months, bool dated = true)
    {
        var (total, digest) = (Total(months), SummaryDigest.Sum(months.Select(month => month.Digest)));
        var byMonth = months
            .GroupBy(month => dated ? month.Month : 0)
            .OrderBy(month => month.Key)
            .Select(month => (Month: month.Key, Totals: Total(month)))
            .ToArray();
        CalibrationVerdict Calibration(Series series, SeriesDigest digested) =>
            CalibrationRule.Judge(spec, byMonth.Select(month => (month.Month, month.Totals.Counts(series))), digested);

        var card = new Scorecard
        {
            Cases = total.Cases,
            Measured = total.Measured,
            Verdict = Calibration(Series.Served, digest.Served),
            OriginalVerdict = Calibration(Series.Original, digest.Original),
            Benefit = BenefitRule.Judge(total, digest.LossGapSquares),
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

    private static SummaryTotals Total(IEnumerable<DigestedMonth> months) => SummaryTotals.Sum(months.Select(month => month.Totals));
}
