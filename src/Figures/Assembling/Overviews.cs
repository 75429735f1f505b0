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
        bool dated = true,
        OutcomeOrder order = OutcomeOrder.Unrelated
    )
    {
        var bySite = months.ToLookup(month => month.Site);
        var totals = bySite.Select(Total).ToArray();
        var all = Card(spec, months, dated, order);
        Scorecard Own(string site) => Card(spec, bySite[site], dated, order) with { ModelRanksNobody = all.Ranking.Fails };
        var rows = sites.Select(site => new SiteOverview(site.Site, Own(site.Site), site.Status, site.OpenAlerts));
        return new()
        {
            Model = name,
            Spec = spec,
            All = all,
            Sites =
            [
                .. rows.OrderBy(row => row.Urgency).ThenByDescending(row => row.Card.Measured).ThenBy(row => row.Site, NameOrder.Comparer),
            ],
            PooledOriginal = new MetricSet().WithPooled(totals.Select(site => site.Counts(Series.Original))),
            PooledRevised = new MetricSet().WithPooled(totals.Select(site => site.Counts(Series.Revised))),
        };
    }

    public static Scorecard Card(
        ModelSpec spec,
        IEnumerable<DigestedMonth> months,
        bool dated = true,
        OutcomeOrder order = OutcomeOrder.Unrelated
    )
    {
        var (total, digest) = (Total(months), SummaryDigest.Sum(months.Select(month => month.Digest)));
        var byMonth = months
            .GroupBy(month => dated ? month.Month : 0)
            .OrderBy(month => month.Key)
            .Select(month => (Month: month.Key, Totals: Total(month)))
            .ToArray();
        SeriesVerdict Judge(Series series) =>
            new()
            {
                Calibration = CalibrationRule.Judge(
                    spec,
                    byMonth.Select(month => (month.Month, month.Totals.Counts(series))),
                    digest[series]
                ),
                Discrimination = RankingRule.Judge(digest[series].Ranks.Points()),
                SubgroupsOff = CalibrationRule.SubgroupsOff(spec, digest[series], total.Counts(series)),
            };

        // Days are not kept by subgroup, so there the months stand in for them.
        (long Cases, double Saved)[] days = [.. digest.Savings.InOrder];
        var savings =
            days.Sum(day => day.Cases) == total.Measured
                ? days
                : byMonth
                    .Where(month => month.Totals.Measured > 0)
                    .Select(month => (month.Totals.Measured, month.Totals.LossOriginal - month.Totals.LossRevised));
        var card = new Scorecard
        {
            Cases = total.Cases,
            Measured = total.Measured,
            Series = SeriesFigures.Each(total, Judge) with { Provenance = ProvenanceOf(months) },
            Benefit =
                order is OutcomeOrder.Unrelated
                    ? BenefitRule.Judge(total, digest.LossGapSquares, savings)
                    : new() { Effect = Effect.Withheld },
            Thresholds = spec.Thresholds.Select((threshold, t) => Flags(threshold, t, total.Measured, digest)).ToArray(),
            Replayed = digest.Replayed,
            LastReplayedMonth = months.Max(month => dated && month.Digest.Replayed > 0 ? month.Month : (int?)null),
            Order = order,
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

    private static ThresholdFlags Flags(double threshold, int index, long measured, SummaryDigest digest)
    {
        FlagCounts? Of(Series series)
        {
            var (others, events) = (
                digest[series].Flagged.ElementAtOrDefault(2 * index),
                digest[series].Flagged.ElementAtOrDefault((2 * index) + 1)
            );
            return SmallCells.Flags(measured, others + events, events);
        }

        return new()
        {
            Threshold = threshold,
            Original = Of(Series.Original),
            Revised = Of(Series.Revised),
            Served = Of(Series.Served),
        };
    }

    // A verdict rests on the months with outcomes, so live cases that still wait for theirs do not make it one of served risks.
    private static Provenance ProvenanceOf(IEnumerable<DigestedMonth> months)
    {
        var judged = months.Any(month => month.Totals.Measured > 0) ? months.Where(month => month.Totals.Measured > 0) : months;
        return SeriesFigures.ProvenanceOf(judged.Sum(month => month.Totals.Cases), judged.Sum(month => month.Digest.Replayed));
    }

    private static SummaryTotals Total(IEnumerable<DigestedMonth> months) => SummaryTotals.Sum(months.Select(month => month.Totals));
}
