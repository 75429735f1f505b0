using Microsoft.Extensions.Caching.Memory;
using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Views;

/// <summary>
/// Reads a model's months for the pages. Summaries are large and old months seldom change, so what is made from a month is kept
/// for as long as its totals, which are small and always read afresh as the caller, stay the same.
/// </summary>
internal sealed class ModelMonths(Readings readings) : IDisposable
{
    private const long CacheBytes = 96 << 20;

    private static readonly SummaryDigest NoDigest = new();

    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = CacheBytes });

    // However many pages are open, at most one core is spent on summaries.
    private readonly SemaphoreSlim _turn = new(1);

    public void Dispose()
    {
        _cache.Dispose();
        _turn.Dispose();
    }

    /// <summary>The totals of every site and month that the caller may see.</summary>
    public async Task<IReadOnlyList<SiteMonthTotals>> Totals(Caller caller, ModelRecord model)
    {
        var version = await readings.Version(caller);
        return await Cached(("totals", model.Id, caller.Site), version, () => readings.Totals(caller, model.Name, null, 0, int.MaxValue), totals => 150L * totals.Count);
    }

    public async Task<List<DigestedMonth>> Digests(Caller caller, ModelRecord model, string? site, IEnumerable<SiteMonthTotals> totals)
    {
        List<DigestedMonth> months = [];
        var levels = model.Revision.Spec.Variables.Sum(variable => variable.Levels?.Count ?? 0);
        foreach (var month in totals.GroupBy(row => row.Month))
        {
            var digests = await OfMonth(
                "digests", caller, model, site, month, stored => stored.ToDictionary(row => row.Site, row => SummaryDigest.Of(row.Summary)), made => made.Count * (300 + (50L * levels)));
            months.AddRange(month.Select(row => new DigestedMonth(row.Site, row.Month, row.Totals, digests.GetValueOrDefault(row.Site, NoDigest))));
        }

        return months;
    }

    /// <summary>Each month with its sites merged.</summary>
    public async Task<SummarisedMonths> Summaries(Caller caller, ModelRecord model, string? site, IEnumerable<SiteMonthTotals> totals, bool subgroups = false)
    {
        if (site is not null)
        {
            // A feed's counts can change while the totals do not, and one site's months are quick to read.
            var sums = totals.ToDictionary(row => row.Month, row => row.Totals);
            var stored = sums.Count == 0 ? [] : await readings.Months(caller, model.Name, site, sums.Keys.Min(), sums.Keys.Max());
            return new(model.Revision, [.. stored.Select(row => new SummarisedMonth(row.Month, sums.GetValueOrDefault(row.Month), row.Summary))], Timeline.Calendar);
        }

        List<SummarisedMonth> months = [];
        foreach (var month in totals.GroupBy(row => row.Month).OrderBy(month => month.Key))
        {
            var merged = await OfMonth(
                subgroups ? "subgroups" : "merged", caller, model, null, month, stored => SummarisedMonths.Merge(model.Revision, stored.Select(row => row.Summary), subgroups), bytes => bytes.Length);
            months.Add(new(month.Key, month.Aggregate(default(SummaryTotals), (sum, row) => sum + row.Totals), merged));
        }

        return new(model.Revision, months, Timeline.Calendar);
    }

    /// <summary>Makes a thing, unless it was last made for the same stamp. The caller must already have been allowed to see it.</summary>
    public async Task<T> Cached<T>(object key, object stamp, Func<Task<T>> make, Func<T, long> bytes)
    {
        if (_cache.Get(key) is Tuple<object, T> kept && kept.Item1.Equals(stamp))
        {
            return kept.Item2;
        }

        await _turn.WaitAsync();
        try
        {
            var made = _cache.Get(key) is Tuple<object, T> since && since.Item1.Equals(stamp) ? since.Item2 : await make();
            _cache.Set(key, Tuple.Create(stamp, made), new MemoryCacheEntryOptions { Size = 200 + bytes(made), SlidingExpiration = TimeSpan.FromHours(12) });
            return made;
        }
        finally
        {
            _turn.Release();
        }
    }

    private Task<T> OfMonth<T>(
        string kind, Caller caller, ModelRecord model, string? site, IGrouping<int, SiteMonthTotals> month, Func<IReadOnlyList<SiteMonth>, T> make, Func<T, long> bytes)
    {
        var stamp = (model.Thresholds, month.Count(), month.Aggregate(default(SummaryTotals), (sum, row) => sum + row.Totals));
        return Cached((kind, model.Id, site ?? caller.Site, month.Key), stamp, Make, bytes);

        async Task<T> Make()
        {
            var stored = await readings.Months(caller, model.Name, site, month.Key, month.Key);
            return stored.Count >= month.Count() ? make(stored) : throw new RevisionGridException(
                ErrorKind.Unavailable, null, "The sites are recounting their cases for the model's new thresholds. The figures return by themselves when that is done.");
        }
    }
}
