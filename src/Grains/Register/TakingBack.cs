using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>One site's part in <see cref="Removals"/>. The site is closed meanwhile.</summary>
internal static class TakingBack
{
    public static async Task Run(SiteLoader loader, Database database, GrainKey key)
    {
        var (site, deleted, importing, before, damage) = await database.Read(connection =>
            connection.QuerySingleOrDefaultAsync<(long, long?, long, long?, string?)>(
                """
                select s.id, deleted_at, importing, import_after, damage from sites s join models m on m.id = s.model
                where tenant = @Tenant and model_key = @Model and site_key = @Site
                """,
                new
                {
                    key.Tenant,
                    key.Model,
                    key.Site,
                }
            )
        );
        if (site == 0 || (deleted is null && (importing != 2 || before is null)))
        {
            return;
        }

        var ledger = deleted is null && damage is null ? (await loader.Load()).Ledger : null;
        if (ledger is { Exists: true, State.Importing: false })
        {
            // It had all of its history, and may have answered patients since.
            return;
        }

        await loader.Forget();
        await database.Write(connection =>
            deleted is not null || before == 0 ? Remove(connection, key, site) : CutBack(connection, site, before!.Value, ledger)
        );
    }

    private static Task<int> Remove(DbConnection connection, GrainKey key, long site) =>
        connection.ExecuteAsync(
            """
            update models set sites = sites - 1 where id = (select model from sites where id = @site);
            delete from sites where id = @site;
            insert into removed_sites (site) values (@site);
            delete from alerts where tenant = @Tenant and model_key = @Model and site_key = @siteKey;
            delete from proposals where tenant = @Tenant and model_key = @Model and site_key = @siteKey and closed_at is null
            """,
            new
            {
                site,
                key.Tenant,
                key.Model,
                siteKey = key.Site,
            }
        );

    /// <summary>Leaves the site with the trial predictions that it had before the import.</summary>
    private static async Task CutBack(DbConnection connection, long site, long before, SiteLedger? ledger)
    {
        await connection.ExecuteAsync(
            """
            delete from journal where site = @site and sequence > @before;
            delete from mode_changes where site = @site and sequence > @before;
            update sites set import_after = null, pooled_share = null, rebuild = 1 where id = @site
            """,
            new { site, before }
        );
        await SummaryTable.Discard(connection, site);
        if (ledger is { State.Serving.Mode: not SiteMode.Live and var mode })
        {
            await ModeOrders.ForSite(
                connection,
                site,
                new(mode, Act.BySystem(ledger.Now, "The site was in this mode when its import was abandoned."))
            );
        }
    }
}
