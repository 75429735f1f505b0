using Dapper;
using RevisionGrid.Revision;
using MonthRow = (string Site, int Month, int Version, byte[] Bytes);
using StatusRow = (string Site, string? Status, long Summarised, string? Damage, long? Retired);

namespace RevisionGrid.Grains;

internal readonly record struct SiteMonthTotals(string Site, int Month, SummaryTotals Totals);

internal readonly record struct SiteMonth(string Site, int Month, byte[] Summary, int Version);

internal readonly record struct CoefficientPoint(string Site, DateTime Time, double Intercept, double Slope);

internal readonly record struct ModeChangePoint(string Site, DateTimeOffset Time, SiteMode Mode, int? Revision);

/// <summary>
/// Aggregates as the sites last stored them, confined to what the caller may see. Only <see cref="Learner"/> wakes a site, unless what one
/// stored is damaged: it then stores that again, or is left out.
/// </summary>
internal sealed class Readings(Database database, ModelCatalog catalog, IGrainFactory grains)
{
    private const string OfSites = "s.model = @model and (@site is null or s.site_key = @site)";

    public Task<IReadOnlyList<ModelRecord>> Models(Caller caller)
    {
        caller.Require(Permission.ReadAggregates);
        return catalog.All(Names.Fold(caller.Tenant));
    }

    public Task<ModelRecord> Model(Caller caller, string model)
    {
        caller.Require(Permission.ReadAggregates);
        return catalog.Get(GrainKey.Of(caller.Tenant).WithModel(model));
    }

    public Task<IReadOnlyList<SiteStatus>> Sites(Caller caller, string model)
    {
        var sql =
            $"select name, status, summarised, damage, retired_at from sites s where {OfSites} "
            + "and coalesce(status, damage) is not null order by site_key";
        return Mended(caller, model, () => Select<StatusRow, StatusRow>(caller, model, null, sql, row => row), row => row.Site, ReadStatus);
    }

    public async Task<ModelDetails> Details(Caller caller, string model)
    {
        var record = await Model(caller, model);
        var (retired, aliases) = await SiteRegister.Read(database, record, caller);
        return new()
        {
            Model = record.Name,
            Spec = record.Design.Spec,
            Version = record.Version,
            Policy = record.Policy,
            Importing = record.Importing,
            SitesPending = caller.Site is null ? await SiteTable.CountAwaitingChange(database, record) : 0,
            Sites = (await Sites(caller, model)).Where(site => !site.Retired).ToList(),
            Archived = record.Archived,
            RetiredSites = retired,
            Aliases = aliases,
        };
    }

    /// <summary>One for each site and month, whichever versions answered in it.</summary>
    public async Task<IReadOnlyList<SiteMonthTotals>> Totals(Caller caller, string model, string? site, int fromMonth, int toMonth)
    {
        var rows = await OfMonths(caller, model, site, "totals", fromMonth, toMonth, row => new SiteMonthTotals(
            row.Site,
            row.Month,
            SummaryTable.ReadTotals(row.Bytes, row.Month)
        ));
        return
        [
            .. rows.GroupBy(
                row => (row.Site, row.Month),
                row => row.Totals,
                (key, all) => new SiteMonthTotals(key.Site, key.Month, SummaryTotals.Sum(all))
            ),
        ];
    }

    /// <summary>One for each site and month, in the terms of the latest version.</summary>
    public async Task<IReadOnlyList<SiteMonth>> Months(Caller caller, string model, string? site, int fromMonth, int toMonth)
    {
        var rows = await MonthsByVersion(caller, model, site, fromMonth, toMonth);
        var designs = (await Model(caller, model)).Designs;
        var latest = designs.Versions.Count;
        return latest == 1
            ? rows
            :
            [
                .. rows.GroupBy(
                    row => (row.Site, row.Month),
                    (_, all) => all.All(row => row.Version == latest) ? all.Single() : Joined(all)
                ),
            ];

        SiteMonth Joined(IEnumerable<SiteMonth> versions)
        {
            var joined = new MonthSummary(designs.Latest);
            foreach (var row in versions)
            {
                joined.MergeOtherVersion(row.Summary, designs[row.Version]);
            }

            return versions.First() with
            {
                Summary = joined.ToBytes(),
                Version = latest,
            };
        }
    }

    public Task<IReadOnlyList<SiteMonth>> MonthsByVersion(Caller caller, string model, string? site, int fromMonth, int toMonth) =>
        OfMonths(caller, model, site, "summary", fromMonth, toMonth, row => new SiteMonth(
            row.Site,
            row.Month,
            SummaryTable.ReadCurrentSummary(row.Bytes, row.Month),
            row.Version
        ));

    /// <summary>The case rows of a site that <see cref="SiteIds"/> gave.</summary>
    public CaseIndex Cases(ModelRecord model, long site, string name) => new(new(database, site, model.Key.WithSite(name)), model.Designs);

    /// <inheritdoc cref="Cases"/>
    public EpisodeIndex Episodes(ModelRecord model, long site, string name) =>
        new(new(database, site, model.Key.WithSite(name)), model.Designs);

    public Task<IReadOnlyList<CoefficientPoint>> MonthEndCoefficients(Caller caller, string model) =>
        Select<(string Site, long Time, double Intercept, double Slope), CoefficientPoint>(
            caller,
            model,
            null,
            $"""
            select e.name, r.time, r.intercept, r.slope
            from (select s.id, s.name, max(revision) as revision from sites s join revisions on site = s.id
            where {OfSites} group by s.id, s.name, month) e
            join revisions r on r.site = e.id and r.revision = e.revision order by e.id, r.revision
            """,
            row => new(row.Site, Ticks.Utc(row.Time), row.Intercept, row.Slope)
        );

    public Task<IReadOnlyList<ModeChangePoint>> ModeChanges(Caller caller, string model, string? site) =>
        Select<(string Site, long Time, string Mode, int? Revision), ModeChangePoint>(
            caller,
            model,
            site,
            $"select s.name, time, mode, revision from sites s join mode_changes on site = s.id where {OfSites} order by time, sequence",
            row => new(row.Site, Ticks.Offset(row.Time), Enum.Parse<SiteMode>(row.Mode, ignoreCase: true), row.Revision)
        );

    /// <summary>The latest outcomes of the latest line, in that order and as corrected. These rows are patient data.</summary>
    /// <returns>None if that part of the journal is damaged.</returns>
    public async Task<IReadOnlyList<LearnedOutcome>> LatestOutcomes(Caller caller, string model, string site, int limit)
    {
        var (record, (id, name)) = (await Model(caller, model), await Site(caller, model, site));
        try
        {
            return await new SiteJournal(database, id, record.Key.WithSite(name)).LatestOutcomes(record.Designs, record.Version, limit);
        }
        catch (JournalDamagedException)
        {
            return [];
        }
    }

    /// <summary>As the pool last stored it. It is of every site, so a caller who is confined to one gets none.</summary>
    public async Task<Tide> Tide(Caller caller, string model)
    {
        var record = await Model(caller, model);
        var stored = await database.Read(connection =>
            connection.ExecuteScalarAsync<byte[]?>(
                "select totals from models where id = @Id and spec_version = @Version",
                new { record.Id, record.Version }
            )
        );
        return record.Design.Method.TideOf(caller.Site is null ? StoredNumbers.TryRead(stored) ?? [] : []);
    }

    public async Task<SiteLearner> Learner(Caller caller, string model, string site, int version, bool served)
    {
        var record = await Model(caller, model);
        return SiteLearner.Load(
            record.Designs[version],
            await grains.SiteInternals(record.Key.WithSite(caller.Confine(site))).GetLearner(served)
        );
    }

    /// <summary>The audit's changes of mode, policy and thresholds, and its decided proposals.</summary>
    public Task<Page<AuditEntry>> Changes(Caller caller, ListQuery query)
    {
        caller.Require(Permission.ReadAggregates);
        return AuditTable.List(database, caller, query, AuditTable.Changes);
    }

    /// <summary>Changes whenever anything stored for the tenant's pages does.</summary>
    public Task<long> Version(Caller caller) =>
        database.Read(connection =>
            connection.ExecuteScalarAsync<long>(
                """
                select audit_sequence + (select cast(coalesce(sum(summarised + length(thresholds)), 0) as bigint)
                from sites join models m on m.id = model where m.tenant = t.tenant)
                from tenants t where tenant = @tenant
                """,
                new { tenant = Names.Fold(caller.Tenant) }
            )
        );

    /// <summary>The stored rows of the sites that the caller may see, or of the one named.</summary>
    public Task<IReadOnlyList<(long Id, string Name)>> SiteIds(Caller caller, string model, string? site) =>
        Select<(long, string), (long Id, string Name)>(
            caller,
            model,
            site,
            $"select id, name from sites s where {OfSites} order by site_key",
            row => row
        );

    /// <summary>Every site that the caller may see, or the one named, which must exist.</summary>
    public async Task<IReadOnlyList<(long Id, string Name)>> SitesInScope(Caller caller, string model, string? site) =>
        site is null ? await SiteIds(caller, model, null) : [await Site(caller, model, site)];

    public async Task<(long Id, string Name)> Site(Caller caller, string model, string site) =>
        await SiteIds(caller, model, site) is [var found]
            ? found
            : throw RevisionGridException.NotFound("site", $"The model '{model}' has no site '{site}'.");

    private static SiteStatus ReadStatus(StatusRow row) =>
        (row.Status is null ? new() { Site = row.Site } : SummaryTable.ReadStatus(row.Status, row.Summarised)) with
        {
            Damage = row.Damage,
            Retired = row.Retired is not null,
        };

    private Task<IReadOnlyList<T>> OfMonths<T>(
        Caller caller,
        string model,
        string? site,
        string column,
        int fromMonth,
        int toMonth,
        Func<MonthRow, T> read
    )
    {
        var sql = $"""
            select s.name, month, summaries.spec_version, {column} from sites s join summaries on site = s.id
            where {OfSites} and month between @fromMonth and @toMonth order by s.site_key, month
            """;
        return Mended(
            caller,
            model,
            () => Select<MonthRow, MonthRow>(caller, model, site, sql, row => row, fromMonth, toMonth),
            row => row.Site,
            read
        );
    }

    private async Task<IReadOnlyList<T>> Mended<TRow, T>(
        Caller caller,
        string model,
        Func<Task<IReadOnlyList<TRow>>> select,
        Func<TRow, string> siteOf,
        Func<TRow, T> read
    )
    {
        var (sound, damaged) = Sort(await select());
        if (damaged.Count == 0)
        {
            return sound;
        }

        var record = await Model(caller, model);
        await SiteCalls.EachSite(damaged, async site => await Resummarise(record, await Site(caller, model, site)));
        return Sort(await select()).Sound;

        (List<T> Sound, HashSet<string> Damaged) Sort(IReadOnlyList<TRow> rows)
        {
            var sorted = (Sound: new List<T>(rows.Count), Damaged: new HashSet<string>());
            foreach (var row in rows)
            {
                try
                {
                    sorted.Sound.Add(read(row));
                }
                catch (Exception error) when (Damage.Explains(error))
                {
                    sorted.Damaged.Add(siteOf(row));
                }
            }

            return sorted;
        }
    }

    private async Task Resummarise(ModelRecord model, (long Id, string Name) site)
    {
        try
        {
            await grains.SiteInternals(model.Key.WithSite(site.Name)).Resummarise();
        }
        catch (RevisionGridException error) when (error.IsRefusal)
        {
            // Its journal is damaged too, so it has no figures until it is repaired.
            await database.Write(connection => SummaryTable.Discard(connection, site.Id));
        }
    }

    private async Task<IReadOnlyList<T>> Select<TRow, T>(
        Caller caller,
        string model,
        string? site,
        string sql,
        Func<TRow, T> map,
        int fromMonth = 0,
        int toMonth = 0
    )
    {
        var record = await Model(caller, model);
        var parameters = new
        {
            model = record.Id,
            site = caller.Confine(site is null ? null : Names.Check(site, "site")) is { } named ? Names.Fold(named) : null,
            fromMonth,
            toMonth,
        };
        return await database.Read(async connection => (await connection.QueryAsync<TRow>(sql, parameters)).Select(map).ToList());
    }
}
