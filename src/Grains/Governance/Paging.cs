using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Lists are paged by id, newest first, so that a new row shifts no page.</summary>
internal static class Paging
{
    /// <summary>One row more than the page holds tells whether there is another.</summary>
    public static int Rows(int limit) =>
        limit is >= 1 and <= Limits.PageItems ? limit + 1 : throw RevisionGridException.Invalid("limit", "limit must be from 1 to 1,000.");

    public static Page<T> Of<T>(IEnumerable<T> rows, int limit, Func<T, long> id)
    {
        var items = rows.ToList();
        return new() { Items = items.Take(limit).ToList(), Next = items.Count > limit ? id(items[limit - 1]) : null };
    }

    /// <summary>The end of a statement that selects what a caller may see of alerts, proposals or audit entries.</summary>
    public static (string Sql, DynamicParameters Parameters) Filter(Caller caller, ListQuery query, params string[] conditions)
    {
        var subject = new Subject(
            Names.Fold(caller.Tenant),
            query.Model is null ? null : Names.Check(query.Model, "model"),
            caller.Confine(query.Site is null ? null : Names.Check(query.Site, "site"))
        );
        string[] all =
        [
            "tenant = @Tenant and id < @before and time >= @from and time < @to",
            subject.Model is null ? "" : "model_key = @ModelKey",
            subject.Site is null ? "" : "site_key = @SiteKey",
            .. conditions,
        ];
        return (
            $"where {string.Join(" and ", all.Where(condition => condition != ""))} order by id desc limit @rows",
            new(
                new
                {
                    subject.Tenant,
                    subject.ModelKey,
                    subject.SiteKey,
                    before = query.Before ?? long.MaxValue,
                    from = query.From?.UtcTicks ?? 0,
                    to = query.To?.UtcTicks ?? long.MaxValue,
                    rows = Rows(query.Limit),
                }
            )
        );
    }

    public static string Open(ListQuery query) =>
        query.Open switch
        {
            true => "closed_at is null",
            false => "closed_at is not null",
            null => "",
        };
}
