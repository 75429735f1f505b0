using Dapper;

namespace RevisionGrid.Grains;

/// <summary>
/// Removes what has been decided to go: a deleted model, or what an abandoned import added. Every step can be repeated, and what a crash
/// leaves undone is marked in the database.
/// </summary>
internal static class Removals
{
    // Other tenants' commits go between two pages.
    private const int PageRows = 5000;

    private static readonly (string Table, string Key)[] SiteTables =
    [
        ("journal", "sequence"),
        ("cases", "id"),
        ("episodes", "name"),
        ("revisions", "revision"),
        ("summaries", "month"),
        ("mode_changes", "sequence"),
        ("mode_orders", "id"),
        ("checkpoints", "sequence"),
        ("lost_journal", "sequence"),
        ("lost_cases", "id"),
        ("site_aliases", "alias_key"),
    ];

    public static async Task FinishAll(IGrainFactory grains, Database database)
    {
        var models = await database.Read(connection =>
            connection.QueryAsync<(string Tenant, string Model)>(
                "select tenant, model_key from models where deleted_at is not null or importing = 2"
            )
        );
        foreach (var (tenant, model) in models)
        {
            await grains.GetGrain<IModelInternals>(new GrainKey(tenant, model).ToString()).FinishRemovals();
        }
    }

    public static async Task Finish(IGrainFactory grains, Database database, GrainKey key)
    {
        var (id, deleted) = await database.Read(connection =>
            connection.QuerySingleOrDefaultAsync<(long, long?)>(
                """
                select id, deleted_at from models
                where tenant = @Tenant and model_key = @Model and (deleted_at is not null or importing = 2)
                """,
                new { key.Tenant, key.Model }
            )
        );
        if (id == 0)
        {
            return;
        }

        var sql = $"select site_key from sites where model = @id{(deleted is null ? " and import_after is not null" : "")}";
        var sites = await database.Read(connection => connection.QueryAsync<string>(sql, new { id }));
        await SiteCalls.EachSite(sites, site => grains.SiteInternals(key with { Site = site }).TakeBack());
        await DeleteRows(database);
        await database.Write(async connection =>
        {
            await Scrubs.Order(connection, isRequired: false);
            await connection.ExecuteAsync(
                deleted is null
                    ? """
                    update sites set import_after = null where model in (select id from models where id = @id and importing = 2);
                    update models set importing = 0, import_fingerprint = null, totals = null, definition = definition + 1
                    where id = @id and importing = 2
                    """
                    : "delete from versions where model = @id; delete from policies where model = @id; delete from models where id = @id",
                new { id }
            );
        });
    }

    private static async Task DeleteRows(Database database)
    {
        foreach (var site in await database.Read(connection => connection.QueryAsync<long>("select site from removed_sites")))
        {
            var pages = SiteTables.Select(table =>
                $"""
                    delete from {table.Table}
                    where site = @site and {table.Key} in (select {table.Key} from {table.Table} where site = @site limit @PageRows)
                    """
            );
            while (await database.Write(connection => connection.ExecuteAsync(string.Join(';', pages), new { site, PageRows })) > 0) { }

            await database.Write(connection => connection.ExecuteAsync("delete from removed_sites where site = @site", new { site }));
        }
    }
}
