using RevisionGrid.Grains;

namespace RevisionGrid.Figures;

/// <summary>The pages' figures, from what the sites have stored.</summary>
internal sealed class StoredFigures(
    Readings readings,
    ViewCache cache,
    ModelMonths months,
    Oversights oversights,
    SiteLearnings learnings,
    DataOrigin origin,
    GridOptions grid
) : IFigures
{
    public async Task<IReadOnlyList<Overview>> Organisation(Caller caller)
    {
        List<Overview> models = [];
        foreach (var model in (await readings.Models(caller)).OrderBy(model => model.Name, NameOrder.Comparer))
        {
            models.Add(await Overview(caller, new(model.Name)));
        }

        return models;
    }

    public Task<Overview> Overview(Caller caller, Scope scope) => With(caller, scope, Overview);

    public Task<Accuracy> Accuracy(Caller caller, Scope scope) =>
        With(caller, scope, inScope => Fitted(inScope, inScope.Period, summaries => summaries.Accuracy()));

    public Task<IReadOnlyList<Accuracy>> FourPeriods(Caller caller, Scope scope) =>
        With(caller, scope, inScope => Fitted<IReadOnlyList<Accuracy>>(inScope, inScope.Period, summaries => summaries.FourPeriods()));

    public Task<IReadOnlyList<SubgroupRow>> Subgroups(Caller caller, Scope scope) =>
        With(caller, scope, inScope =>
            Fitted<IReadOnlyList<SubgroupRow>>(inScope, inScope.Period, summaries => summaries.Subgroups(), subgroups: true)
        );

    public Task<Trend> Trend(Caller caller, Scope scope) =>
        With(caller, scope, async inScope =>
            await Fitted(inScope, inScope.History, summaries => summaries.Trend([])) with
            {
                Marks = await oversights.Marks(inScope),
            }
        );

    public Task<WardFigures?> Ward(Caller caller, Scope scope) => With(caller, scope, Ward);

    public Task<FeedHealth> Feed(Caller caller, Scope scope) =>
        With(caller, scope, async inScope =>
            (await months.Summaries(caller, inScope.Model, inScope.Site, inScope.Totals)).Feed(
                inScope.Period ?? default,
                await oversights.Marks(inScope)
            )
        );

    public Task<SiteLearning> Learning(Caller caller, string model, string site) =>
        With(caller, new(model, site), async inScope => await learnings.Of(inScope, await oversights.Marks(inScope)));

    public Task<IReadOnlyList<SitePath>> Paths(Caller caller, string model) => With(caller, new(model), learnings.Paths);

    public async Task<TideView> Tide(Caller caller, string model) => TideView.Of(await readings.Tide(caller, model));

    public Task<ReportView> Report(Caller caller, Scope scope) => With(caller, scope, async inScope =>
        {
            var period = inScope.Period ?? throw RevisionGridException.NotFound("model", "The model has no cases to report on.");
            var summaries = await months.Summaries(caller, inScope.Model, inScope.Site, inScope.InPeriod, subgroups: true);
            var (alerts, oversight) = await oversights.Over(inScope, period, grid.Clock.GetUtcNow());
            return new ReportView
            {
                Overview = await Overview(inScope),
                Accuracy = summaries.Accuracy(),
                Trend = summaries.Trend(await oversights.Marks(inScope, period)),
                Subgroups = summaries.Subgroups(),
                Ward = await Ward(inScope),
                Regret = await learnings.Regret(inScope, period),
                Alerts = alerts,
                Oversight = oversight,
                Simulated = origin.Simulated,
            };
        });

    // Leaving the page's own context lets it go on answering its reader meanwhile.
    private Task<T> With<T>(Caller caller, Scope scope, Func<CheckedScope, Task<T>> build) =>
        Task.Run(async () =>
        {
            var model = await readings.Model(caller, scope.Model);
            var site = await SiteName(caller, scope);
            var version = await readings.Version(caller);
            var totals = await cache.Get(
                ("totals", model.Id, caller.Site),
                version,
                () => readings.Totals(caller, model.Name, null, 0, int.MaxValue),
                rows => 150L * rows.Count
            );
            return await build(CheckedScope.Of(caller, model, site, scope, totals) with { Version = version });
        });

    /// <summary>The site that was asked for, or else the one that the caller is confined to, as it spells its name.</summary>
    private async Task<string?> SiteName(Caller caller, Scope scope)
    {
        if (scope.Site is not null)
        {
            return (await readings.Site(caller, scope.Model, scope.Site)).Name;
        }

        return caller.Site is not null && await readings.SiteIds(caller, scope.Model, null) is [var own] ? own.Name : null;
    }

    private Task<Overview> Overview(CheckedScope scope) =>
        cache.Get(
            ("overview", scope.Key, scope.Period),
            (scope.Version, scope.Model.Definition, scope.Model.Importing),
            () => Judge(scope),
            overview => 2000L * overview.Sites.Count
        );

    private async Task<WardFigures?> Ward(CheckedScope scope) =>
        scope is { Model.Design.HasEpisodes: true, Period: { } period }
            ? await cache.Get(
                ("ward", scope.Key, period),
                (scope.Version, scope.Model.Thresholds),
                () => readings.Ward(scope.Caller, scope.Model, scope.Site, period.Start.Ticks, period.End.Ticks),
                ward => 1000L * ward.Thresholds.Count
            )
            : null;

    private async Task<Overview> Judge(CheckedScope scope)
    {
        var (caller, model) = (scope.Caller, scope.Model);
        var alerts = await oversights.OpenAlerts(scope);
        var statuses = await oversights.Statuses(scope);

        // A site exists from its first case, and stores its first status a few seconds later.
        var sites = scope.Site is null
            ? statuses.Where(status => !status.Retired)
            :
            [
                statuses.FirstOrDefault(status => status.Site == scope.Site)
                    ?? new() { Site = scope.Site, Mode = model.Policy.Policy.NewSiteMode },
            ];
        var digests = await months.Digests(caller, model, scope.Site, scope.InPeriod);
        return Overviews.Of(
            model.Name,
            model.Design.Spec,
            sites.Select(status => (status.Site, (SiteStatus?)status, alerts[Names.Fold(status.Site)].Count())),
            digests
        ) with
        {
            Site = scope.Site,
            Importing = model.Importing,
            Period = scope.Period,
            History = scope.History,
        };
    }

    // Fits rest on measured cases alone, so new predictions do not make them stale.
    private Task<T> Fitted<T>(CheckedScope scope, Period? period, Func<SummarisedMonths, T> fit, bool subgroups = false)
    {
        var totals = scope.Totals.Where(row => period?.Contains(row.Month) == true && row.Totals.Measured > 0).ToArray();
        return cache.Get(
            (typeof(T), scope.Key, period),
            (scope.Model.Version, scope.Model.Thresholds, totals.Sum() with { Cases = 0 }),
            async () => fit(await months.Summaries(scope.Caller, scope.Model, scope.Site, totals, subgroups)),
            _ => 100_000
        );
    }
}
