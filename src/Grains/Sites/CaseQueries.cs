using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

internal static class CaseQueries
{
    private const int PageRows = Limits.PageItems;

    /// <summary>The records of a site's cases that have fallen due, oldest first.</summary>
    public static async Task<List<byte[]>> Due(DbConnection connection, long site, long now) =>
        (
            await connection.QueryAsync<byte[]>(
                "select record from cases where site = @site and due <= @now order by due, sequence limit @PageRows",
                new
                {
                    site,
                    now,
                    PageRows,
                }
            )
        ).AsList();

    public static async Task<DateTime> NextDue(DbConnection connection, long site) =>
        await connection.ExecuteScalarAsync<long?>("select min(due) from cases where site = @site and due is not null", new { site })
            is { } due
            ? Ticks.Utc(due)
            : DateTime.MaxValue;

    /// <summary>A site's cases in a period, in order of id.</summary>
    public static async IAsyncEnumerable<StoredCase> Between(Database database, long site, long from, long to)
    {
        for (var after = ""; await Page(database, site, after, from, to) is [.., var last] page; after = last.Served.Id)
        {
            foreach (var stored in page)
            {
                yield return stored;
            }
        }
    }

    public static Task<List<CaseRow>> Rows(Database database, long site, string after) => database.Read(async connection => (
                await connection.QueryAsync<(string Id, long Time, long Sequence, long? Due, byte[] Record)>(
                    "select id, time, sequence, due, record from cases where site = @site and id > @after order by id limit @PageRows",
                    new
                    {
                        site,
                        after,
                        PageRows,
                    }
                )
            ).Select(row => new CaseRow(row.Id, row.Time, row.Sequence, row.Due, row.Record)).ToList());

    public static Task<List<StoredCase>> Page(Database database, long site, string after, long from, long to) =>
        database.Read(async connection => (
                await connection.QueryAsync<byte[]>(
                    "select record from cases where site = @site and id > @after and time >= @from and time < @to order by id limit @PageRows",
                    new
                    {
                        site,
                        after,
                        from,
                        to,
                        PageRows,
                    }
                )
            ).Select(StoredCase.FromBytes).ToList());
}
