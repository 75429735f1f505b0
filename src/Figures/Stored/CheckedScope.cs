using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>A scope checked against its caller, with its period worked out.</summary>
/// <param name="Site">As the site spells it. Null for every site.</param>
/// <param name="Totals">Of the whole history of what is in scope.</param>
internal sealed record CheckedScope(
    Caller Caller,
    ModelRecord Model,
    string? Site,
    Period? Period,
    Period? History,
    IReadOnlyList<SiteMonthTotals> Totals
)
{
    private const int DefaultMonths = 12;

    /// <summary>The tenant's, as read before the totals.</summary>
    public long Version { get; init; }

    /// <summary>Tells apart what different callers may see, for caching.</summary>
    public (long Model, string? Site, string? Confined) Key => (Model.Id, Site, Caller.Site);

    public IEnumerable<SiteMonthTotals> InPeriod => Totals.Where(row => Period?.Contains(row.Month) == true);

    public ListQuery Query =>
        new()
        {
            Model = Model.Name,
            Site = Site,
            Limit = Limits.PageItems,
        };

    /// <param name="all">Of every site that the caller may see, so that a site's page opens on the same months as the grid.</param>
    public static CheckedScope Of(Caller caller, ModelRecord model, string? site, Scope scope, IReadOnlyList<SiteMonthTotals> all)
    {
        var (from, to) = (Figures.Period.Parse(scope.From, "from"), Figures.Period.Parse(scope.To, "to"));
        if (from > to)
        {
            throw RevisionGridException.Invalid("from", "In the address, from is later than to.");
        }

        if (all.Count == 0)
        {
            return new(caller, model, site, null, null, []);
        }

        var history = new Period(all.Min(row => row.Month), all.Max(row => row.Month));
        var latest = all.Max(row => row.Totals.Measured > 0 ? row.Month : (int?)null) ?? history.To;
        var defaultFirst = to is { } last ? Math.Min(history.From, last) : Math.Max(history.From, latest - DefaultMonths + 1);
        var first = from ?? defaultFirst;
        return new(
            caller,
            model,
            site,
            new(first, to ?? Math.Max(first, history.To)),
            history,
            site is null ? all : [.. all.Where(row => row.Site == site)]
        );
    }
}

internal static class MonthTotals
{
    public static SummaryTotals Sum(this IEnumerable<SiteMonthTotals> rows) => SummaryTotals.Sum(rows.Select(row => row.Totals));
}
