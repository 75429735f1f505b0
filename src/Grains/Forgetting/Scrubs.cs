using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>
/// Has the database clear what removed rows leave in its free space. The order is committed with the removal, so no crash loses it.
/// </summary>
internal static class Scrubs
{
    /// <param name="isRequired">Whether it is to be done however long the database then takes no writes.</param>
    public static Task Order(DbConnection connection, bool isRequired) =>
        connection.ExecuteAsync("insert into scrubs (is_required) values (@required)", new { required = isRequired ? 1 : 0 });

    public static async Task Run(Database database)
    {
        var (last, required) = await database.Read(connection =>
            connection.QuerySingleAsync<(long?, long?)>("select max(id), max(is_required) from scrubs")
        );
        if (last is not null)
        {
            await database.Scrub(required == 1);
            await database.Write(connection => connection.ExecuteAsync("delete from scrubs where id <= @last", new { last }));
        }
    }
}
