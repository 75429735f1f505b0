using System.Data.Common;
using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <param name="Summarised">The last journal entry that the stored summaries include.</param>
/// <param name="Thresholds">The thresholds for which they were made.</param>
internal sealed record SiteRow(long Id, string Name, long Summarised, string Thresholds, bool Behind);

/// <summary>What a site stores for others to read without waking it.</summary>
internal sealed record SiteReport(
    long Sequence,
    SiteStatus Status,
    double[] Share,
    string Thresholds,
    DateTime? WakeAt,
    Dictionary<int, MonthSummary> Months,
    bool ReplaceMonths
);

internal static class SiteTable
{
    /// <summary>The site's row, if it has one, and the model's stored totals less the site's own part of them.</summary>
    public static async Task<(SiteRow? Row, double[] Others)> Find(DbConnection connection, ModelRecord model, GrainKey key)
    {
        var row = await connection.QuerySingleAsync<(
            byte[]? Totals,
            byte[]? Own,
            long? Id,
            string Name,
            long? Summarised,
            string Thresholds,
            long? Behind
        )>(
            """
            select m.totals, s.pooled_share, s.id, s.name, s.summarised, s.thresholds, s.behind
            from models m left join sites s on s.model = m.id and s.site_key = @Site where m.id = @Id
            """,
            new { model.Id, key.Site }
        );
        return (
            row.Id is { } id ? new(id, row.Name, row.Summarised ?? 0, row.Thresholds, row.Behind != 0) : null,
            SharePool.Subtract(StoredNumbers.Read(row.Totals), StoredNumbers.Read(row.Own))
        );
    }

    /// <summary>Updating the model's row first orders this against a change of policy and the start of an import.</summary>
    public static async Task Create(DbConnection connection, ModelRecord model, GrainKey key, string name, bool imported)
    {
        var (sites, importing) = await connection.QuerySingleAsync<(long, long)>(
            "update models set sites = sites + 1 where id = @Id returning sites, importing",
            new { model.Id }
        );
        if (importing != 0 && !imported)
        {
            throw ImportUnfinished(model);
        }

        if (sites > Limits.Sites)
        {
            throw RevisionGridException.Invalid("site", "The model already has the limit of 20,000 sites.");
        }

        await connection.ExecuteAsync(
            "insert into sites (model, site_key, name, thresholds) values (@Id, @Site, @name, @Thresholds)",
            new
            {
                model.Id,
                key.Site,
                name,
                model.Thresholds,
            }
        );
    }

    public static RevisionGridException ImportUnfinished(ModelRecord model) =>
        RevisionGridException.Conflict(
            "model",
            $"History is being imported into '{model.Name}'. Wait for the import, or run it again if it was interrupted."
        );

    public static async Task Store(Database database, SiteRow row, SiteReport report)
    {
        var site = row.Id;
        if (!report.ReplaceMonths && report.Months.Count > 0)
        {
            var stored = await database.Read(connection =>
                connection.QueryAsync<(int Month, byte[] Summary)>(
                    "select month, summary from summaries where site = @site and month between @first and @last",
                    new
                    {
                        site,
                        first = report.Months.Keys.Min(),
                        last = report.Months.Keys.Max(),
                    }
                )
            );
            foreach (var (month, summary) in stored)
            {
                report.Months.GetValueOrDefault(month)?.MergeBytes(summary);
            }
        }

        var months = report
            .Months.Select(month => new
            {
                site,
                month = month.Key,
                totals = StoredTotals.Write(month.Value.Totals),
                summary = month.Value.ToBytes(),
            })
            .ToList();
        var columns = new
        {
            site,
            row.Summarised,
            report.Sequence,
            report.Thresholds,
            behind = report.Status.Relearning ? 1 : 0,
            wakeAt = report.WakeAt?.Ticks,
            status = Document.Write(report.Status),
            share = report.Share.Length == 0 ? null : StoredNumbers.Write(report.Share),
        };
        await database.Write(async connection =>
        {
            // The conditions fence off a duplicate activation, which would add the same entries twice.
            var updated = await connection.ExecuteAsync(
                """
                update sites set summarised = @Sequence, thresholds = @Thresholds, behind = @behind, wake_at = @wakeAt, status = @status, share = @share
                where id = @site and summarised = @Summarised and not exists (select 1 from journal where site = @site and sequence > @Sequence)
                """,
                columns
            );
            if (updated == 0)
            {
                throw new FencedException();
            }

            await connection.ExecuteAsync(
                """
                insert into summaries (site, month, totals, summary) values (@site, @month, @totals, @summary)
                on conflict (site, month) do update set totals = excluded.totals, summary = excluded.summary
                """,
                months
            );
        });
    }

    public static Task StopWaking(Database database, long site) =>
        database.Write(connection =>
            connection.ExecuteAsync(
                "update sites set behind = 0, wake_at = null where id = @site and not exists (select 1 from journal where site = @site)",
                new { site }
            )
        );

    public static Task<List<GrainKey>> Keys(Database database, ModelRecord model) =>
        Keys(database, model, "select site_key from sites where model = @Id", new { model.Id });

    /// <summary>The sites whose stored summaries miss something: recent entries, or outcomes that have fallen due.</summary>
    public static Task<List<GrainKey>> Unsettled(Database database, ModelRecord model, string? site, DateTime now) =>
        Keys(
            database,
            model,
            "select site_key from sites where model = @Id and (behind = 1 or wake_at <= @Ticks) and (@site is null or site_key = @site)",
            new
            {
                model.Id,
                now.Ticks,
                site = site is null ? null : Names.Fold(site),
            }
        );

    public static Task<List<GrainKey>> ToWake(Database database, DateTime now, int limit) =>
        database.Read(async connection =>
            (
                await connection.QueryAsync<(string Tenant, string Model, string Site)>(
                    "select tenant, model_key, site_key from sites join models on models.id = model where wake_at <= @Ticks order by wake_at limit @limit",
                    new { now.Ticks, limit }
                )
            )
                .Select(row => new GrainKey(row.Tenant, row.Model, row.Site))
                .ToList()
        );

    private static Task<List<GrainKey>> Keys(Database database, ModelRecord model, string sql, object parameters) =>
        database.Read(async connection =>
            (await connection.QueryAsync<string>(sql, parameters)).Select(site => model.Key with { Site = site }).ToList()
        );
}
