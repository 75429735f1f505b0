using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <param name="Summarised">The last journal entry that the stored summaries include.</param>
/// <param name="Thresholds">The thresholds for which they were made.</param>
internal sealed record SiteRow(long Id, string Name, long Summarised, string Thresholds, bool Behind)
{
    /// <summary>Why the site does not serve, if it does not.</summary>
    public string? Damage { get; init; }

    /// <summary>Whether its case rows and revisions have yet to be rebuilt from its journal.</summary>
    public bool AwaitsRebuild { get; init; }

    /// <summary>False if the status does not match its checksum, which covers <see cref="Summarised"/> too.</summary>
    public bool HasSoundStatus { get; init; }
}

/// <summary>
/// Which sites a model has, and which of them have work to do. A <c>wake_at</c> of 0 means that its definition has changed.
/// </summary>
internal static class SiteTable
{
    private const string HasNewEntries = "exists (select 1 from journal where site = sites.id and sequence > sites.summarised)";
    private const string HasOrders = "exists (select 1 from mode_orders where site = sites.id)";
    private const string AwaitsChange = $"damage is null and (wake_at = 0 or {HasOrders})";

    public static async Task<SiteRow?> Find(DbConnection connection, ModelRecord model, GrainKey key)
    {
        var row = await connection.QuerySingleOrDefaultAsync<(
            long Id,
            string? Name,
            long Summarised,
            string Thresholds,
            long Behind,
            string? Damage,
            long Rebuild,
            string? Status
        )>(
            "select id, name, summarised, thresholds, behind, damage, rebuild, status from sites where model = @Id and site_key = @Site",
            new { model.Id, key.Site }
        );
        if (row.Name is null)
        {
            return null;
        }

        var isSound = row.Status is null
            ? row.Summarised == 0
            : Damage.Unless(row.Status, status => SummaryTable.ReadStatus(status, row.Summarised)) is not null;
        return new(row.Id, row.Name, row.Summarised, row.Thresholds, row.Behind != 0)
        {
            Damage = row.Damage,
            AwaitsRebuild = row.Rebuild != 0,
            HasSoundStatus = isSound,
        };
    }

    public static RevisionGridException ImportUnfinished(ModelRecord model) =>
        RevisionGridException.Conflict(
            "model",
            $"History is being imported into '{model.Name}'. Wait for the import. If it was interrupted, run it again or abandon it."
        );

    public static Task StopWaking(Database database, long site) =>
        database.Write(connection =>
            connection.ExecuteAsync(
                "update sites set behind = 0, wake_at = null where id = @site and not exists (select 1 from journal where site = @site)",
                new { site }
            )
        );

    /// <summary>The sites that have yet to record a change to their model. Those with recent traffic come first.</summary>
    public static Task<List<GrainKey>> AwaitingChange(Database database, ModelRecord model) =>
        Keys(database, model, $"select site_key from sites where model = @Id and {AwaitsChange} order by behind desc", new { model.Id });

    public static Task<int> CountAwaitingChange(Database database, ModelRecord model) =>
        database.Read(connection =>
            connection.ExecuteScalarAsync<int>($"select count(*) from sites where model = @Id and {AwaitsChange}", new { model.Id })
        );

    /// <summary>
    /// The sites whose stored summaries miss something: recent entries, outcomes that have fallen due, or new thresholds.
    /// </summary>
    public static Task<List<GrainKey>> Unsettled(Database database, ModelRecord model, string? site, DateTime now) =>
        Keys(
            database,
            model,
            $"""
            select site_key from sites
            where model = @Id and damage is null and (@site is null or site_key = @site)
                and (behind = 1 or wake_at between 1 and @Ticks or thresholds <> @Thresholds or {HasNewEntries}
                    or (wake_at = 0 and exists (select 1 from cases where site = sites.id and due <= @Ticks)))
            """,
            new
            {
                model.Id,
                model.Thresholds,
                now.Ticks,
                site = site is null ? null : Names.Fold(site),
            }
        );

    /// <summary>Work that has just fallen due comes first, so that a change to one large model does not hold it up.</summary>
    public static Task<List<GrainKey>> ToWake(Database database, DateTime now, int limit) =>
        database.Read(async connection =>
        {
            var rows = await connection.QueryAsync<(string Tenant, string Model, string Site)>(
                """
                select tenant, model_key, site_key from sites join models on models.id = model
                where wake_at <= @Ticks and damage is null and deleted_at is null order by wake_at desc limit @limit
                """,
                new { now.Ticks, limit }
            );
            return rows.Select(row => new GrainKey(row.Tenant, row.Model, row.Site)).ToList();
        });

    /// <summary>
    /// Has the sites woken that have work which nothing marks. Two activations of a site, or a site and its model, can each clear the
    /// other's mark.
    /// </summary>
    public static async Task MarkOverlooked(Database database, DateTime now)
    {
        var overlooked = await database.Read(connection =>
            connection.QueryAsync<long>(
                "select id from sites where behind = 0 and damage is null and coalesce(wake_at, 1) <> 0 "
                    + $"and ({HasNewEntries} or {HasOrders})"
            )
        );
        foreach (var site in overlooked)
        {
            await database.Write(connection =>
                connection.ExecuteAsync("update sites set behind = 1, wake_at = @Ticks where id = @site", new { site, now.Ticks })
            );
        }
    }

    private static Task<List<GrainKey>> Keys(Database database, ModelRecord model, string sql, object parameters) =>
        database.Read(async connection =>
            (await connection.QueryAsync<string>(sql, parameters)).Select(site => model.Key with { Site = site }).ToList()
        );
}
