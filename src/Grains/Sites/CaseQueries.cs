using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

internal static class CaseQueries
{
    private const int PageRows = 5000;

    /// <summary>The records of a site's cases that have fallen due, oldest first.</summary>
    public static async Task<List<byte[]>> Due(DbConnection connection, long site, long now) => (await connection.QueryAsync<byte[]>(
        "select record from cases where site = @site and due <= @now order by due, sequence limit @PageRows", new { site, now, PageRows })).AsList();

    public static async Task<DateTime> NextDue(DbConnection connection, long site) =>
        await connection.ExecuteScalarAsync<long?>("select min(due) from cases where site = @site and due is not null", new { site }) is { } due
            ? Ticks.Utc(due)
            : DateTime.MaxValue;

    /// <summary>A site's cases in a period, in order of id, a page at a time.</summary>
    public static async IAsyncEnumerable<StoredCase> Between(Database database, long site, long from, long to)
    {
        for (var after = ""; ;)
        {
            var page = await database.Read(async connection => (await connection.QueryAsync<(string Id, byte[] Record)>(
                "select id, record from cases where site = @site and id > @after and time >= @from and time < @to order by id limit @PageRows",
                new { site, after, from, to, PageRows })).AsList());
            foreach (var row in page)
            {
                yield return StoredCase.FromBytes(row.Record);
            }

            if (page.Count < PageRows)
            {
                yield break;
            }

            after = page[^1].Id;
        }
    }
}
