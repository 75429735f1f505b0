using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

internal readonly record struct SiteMonthTotals(string Site, int Month, SummaryTotals Totals);

internal readonly record struct SiteMonth(string Site, int Month, byte[] Summary);

internal readonly record struct CoefficientPoint(string Site, DateTime Time, double Intercept, double Slope);

internal readonly record struct ModeChangePoint(string Site, DateTimeOffset Time, SiteMode Mode, int? Revision);

internal readonly record struct MeasuredCase(DateTime Time, double[] Features, bool Outcome, CaseRisks Risks);

/// <summary>Aggregates as the sites last stored them, confined to what the caller may see. Only <see cref="Learner"/> wakes a site.</summary>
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

    public Task<IReadOnlyList<SiteStatus>> Sites(Caller caller, string model) =>
        Select<string, SiteStatus>(
            caller,
            model,
            null,
            $"select status from sites s where {OfSites} and status is not null order by site_key",
            Document.Read<SiteStatus>
        );

    public Task<IReadOnlyList<SiteMonthTotals>> Totals(Caller caller, string model, string? site, int fromMonth, int toMonth) =>
        Select<(string Site, int Month, byte[] Totals), SiteMonthTotals>(
            caller,
            model,
            site,
            MonthsSql("totals"),
            row => new(row.Site, row.Month, StoredTotals.Read(row.Totals)),
            fromMonth,
            toMonth
        );

    public Task<IReadOnlyList<SiteMonth>> Months(Caller caller, string model, string? site, int fromMonth, int toMonth) =>
        Select<(string Site, int Month, byte[] Summary), SiteMonth>(
            caller,
            model,
            site,
            MonthsSql("summary"),
            row => new(row.Site, row.Month, row.Summary),
            fromMonth,
            toMonth
        );

    public Task<IReadOnlyList<CoefficientPoint>> MonthEndCoefficients(Caller caller, string model) =>
        Select<(string Site, long Time, double Intercept, double Slope), CoefficientPoint>(
            caller,
            model,
            null,
            $"""
            select e.name, r.time, r.intercept, r.slope
            from (select s.id, s.name, max(revision) as revision from sites s join revisions on site = s.id where {OfSites} group by s.id, s.name, month) e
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

    /// <summary>The latest outcomes learned, in that order and as corrected. For computing regret: these rows are patient data.</summary>
    public async Task<IReadOnlyList<MeasuredCase>> MeasuredCases(Caller caller, string model, string site, int limit)
    {
        var design = (await Model(caller, model)).Design;
        var (cases, corrected) = (new List<MeasuredCase>(), new Dictionary<long, OutcomeState>());
        await foreach (var row in new SiteJournal(database, (await Site(caller, model, site)).Id).Backwards())
        {
            foreach (var change in row.Entries().Select(item => item.Entry).OfType<OutcomeChanged>().Reverse())
            {
                if (change.Unlearns)
                {
                    corrected.TryAdd(change.Before.LearnedAt, change.After);
                }
                else if (
                    change.Learns
                    && cases.Count < limit
                    && corrected.GetValueOrDefault(change.After.LearnedAt, change.After) is { Stage: Stage.Learned } outcome
                )
                {
                    var z = new double[design.Dimension];
                    cases.Add(new(change.Case.Time, z, outcome.Event, change.Case.Risks(design, z)));
                }
            }

            if (cases.Count == limit)
            {
                break;
            }
        }

        cases.Reverse();
        return cases;
    }

    public async Task<SiteLearner> Learner(Caller caller, string model, string site, bool served)
    {
        var record = await Model(caller, model);
        return SiteLearner.Load(record.Design, await grains.SiteInternals(record.Key.WithSite(caller.Confine(site))).GetLearner(served));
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
                select audit_sequence + (select cast(coalesce(sum(summarised + length(thresholds)), 0) as bigint) from sites join models m on m.id = model where m.tenant = t.tenant)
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

    public async Task<(long Id, string Name)> Site(Caller caller, string model, string site) =>
        await SiteIds(caller, model, site) is [var found]
            ? found
            : throw RevisionGridException.NotFound("site", $"The model '{model}' has no site '{site}'.");

    private static string MonthsSql(string column) =>
        $"select s.name, month, {column} from sites s join summaries on site = s.id where {OfSites} and month between @fromMonth and @toMonth order by s.site_key, month";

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
