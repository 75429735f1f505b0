using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

internal sealed record ModeOrder(SiteMode Mode, Act Act);

/// <summary>Changes of mode that wait for their sites. One transaction orders every site, so a change never applies in part.</summary>
internal static class ModeOrders
{
    public static Task ForModel(DbConnection connection, long model, ModeOrder order) =>
        connection.ExecuteAsync(
            "insert into mode_orders (site, document) select id, @document from sites where model = @model",
            new { model, document = Document.Write(order) }
        );

    public static Task ForSite(DbConnection connection, long site, ModeOrder order) =>
        connection.ExecuteAsync(
            "insert into mode_orders (site, document) values (@site, @document)",
            new { site, document = Document.Write(order) }
        );

    public static Task<List<(long Id, ModeOrder Order)>> Waiting(Database database, long site) =>
        database.Read(async connection =>
        {
            var rows = await connection.QueryAsync<(long Id, string Document)>(
                "select id, document from mode_orders where site = @site order by id",
                new { site }
            );
            return rows.Select(row => (row.Id, Document.Read<ModeOrder>(row.Document))).ToList();
        });

    public static Task Remove(DbConnection connection, long id) =>
        connection.ExecuteAsync("delete from mode_orders where id = @id", new { id });
}
