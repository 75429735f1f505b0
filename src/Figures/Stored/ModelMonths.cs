using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>
/// Reads a model's months for the pages. Summaries are large and old months seldom change, so what is made from a month is kept
/// for as long as its totals, which are small and always read afresh as the caller, stay the same.
/// </summary>
internal sealed class ModelMonths(Readings readings, ViewCache cache)
{
    private static readonly SummaryDigest NoDigest = new();

    public async Task<List<DigestedMonth>> Digests(Caller caller, ModelRecord model, string? site, IEnumerable<SiteMonthTotals> totals)
    {
        List<DigestedMonth> months = [];
        var levels = Subgroup.All(model.Design.Spec).Count();
        foreach (var month in totals.GroupBy(row => row.Month))
        {
            var digests = await OfMonth(
                "digests",
                caller,
                model,
                site,
                month,
                stored => stored.ToDictionary(row => row.Site, row => SummaryDigest.Of(row.Summary, model.Design.Spec.Thresholds)),
                made => (made.Count * (1200 + (150L * levels))) + month.Sum(row => 30 * Math.Min(row.Totals.Measured, 160))
            );
            months.AddRange(
                month.Select(row => new DigestedMonth(row.Site, row.Month, row.Totals, digests.GetValueOrDefault(row.Site, NoDigest)))
            );
        }

        return months;
    }

    /// <summary>Each month with its sites merged.</summary>
    public async Task<SummarisedMonths> Summaries(
        Caller caller,
        ModelRecord model,
        string? site,
        IEnumerable<SiteMonthTotals> totals,
        bool subgroups = false
    )
    {
        if (site is not null)
        {
            // A feed's counts can change while the totals do not, and one site's months are quick to read.
            var sums = totals.ToDictionary(row => row.Month, row => row.Totals);
            var stored = sums.Count == 0 ? [] : await readings.Months(caller, model.Name, site, sums.Keys.Min(), sums.Keys.Max());
            return new(
                model.Design,
                [.. stored.Select(row => SummarisedMonth.Of(row.Month, sums.GetValueOrDefault(row.Month), row.Summary))],
                Timeline.Calendar
            );
        }

        List<SummarisedMonth> months = [];
        foreach (var month in totals.GroupBy(row => row.Month).OrderBy(month => month.Key))
        {
            var merged = await OfMonth(
                subgroups ? "subgroups" : "merged",
                caller,
                model,
                null,
                month,
                stored => Merge(model.Design, stored, subgroups),
                bytes => bytes.Length
            );
            months.Add(SummarisedMonth.Of(month.Key, month.Sum(), merged));
        }

        return new(model.Design, months, Timeline.Calendar);
    }

    // Kept as bytes, which take a fraction of the memory of bins.
    private static byte[] Merge(RevisionModel model, IEnumerable<SiteMonth> sites, bool subgroups)
    {
        var merged = new MonthSummary(model);
        foreach (var site in sites)
        {
            merged.MergeBytes(site.Summary, subgroups);
        }

        return merged.ToBytes();
    }

    private Task<T> OfMonth<T>(
        string kind,
        Caller caller,
        ModelRecord model,
        string? site,
        IGrouping<int, SiteMonthTotals> month,
        Func<IReadOnlyList<SiteMonth>, T> make,
        Func<T, long> bytes
    )
    {
        var stamp = (model.Version, model.Thresholds, month.Count(), month.Sum());
        return cache.Get((kind, model.Id, site ?? caller.Site, month.Key), stamp, Make, bytes);

        async Task<T> Make()
        {
            var stored = await readings.Months(caller, model.Name, site, month.Key, month.Key);
            return stored.Count >= month.Count()
                ? make(stored)
                : throw new RevisionGridException(
                    ErrorKind.Unavailable,
                    null,
                    "The sites are recounting their cases for the model's new thresholds. "
                        + "The figures return by themselves when that is done."
                );
        }
    }
}
