using RevisionGrid.Grains;

namespace RevisionGrid.Figures;

/// <summary>The pages' figures, from what the sites have stored.</summary>
internal sealed class StoredFigures(
    Readings readings,
    ViewCache cache,
    ModelMonths months,
    Oversights oversights,
    SiteRevisions revisions,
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
        With(caller, scope, scoped => Fitted(scoped, scoped.Period, summaries => summaries.Accuracy()));

    public Task<IReadOnlyList<Accuracy>> FourPeriods(Caller caller, Scope scope) =>
        With(caller, scope, scoped => Fitted<IReadOnlyList<Accuracy>>(scoped, scoped.Period, summaries => summaries.FourPeriods()));

    public Task<IReadOnlyList<SubgroupRow>> Subgroups(Caller caller, Scope scope) =>
        With(caller, scope, scoped =>
            Fitted<IReadOnlyList<SubgroupRow>>(scoped, scoped.Period, summaries => summaries.Subgroups(), subgroups: true)
        );

    public Task<Trend> Trend(Caller caller, Scope scope) =>
        With(caller, scope, async scoped =>
            await Fitted(scoped, scoped.History, summaries => summaries.Trend([])) with
            {
                Marks = await oversights.Marks(scoped),
            }
        );

    public Task<FeedHealth> Feed(Caller caller, Scope scope) =>
        With(caller, scope, async scoped =>
            (await months.Summaries(caller, scoped.Model, scoped.Site, scoped.Totals)).Feed(
                scoped.Period ?? default,
                await oversights.Marks(scoped)
            )
        );

    public Task<SiteRevision> Revision(Caller caller, string model, string site) =>
        With(caller, new(model, site), async scoped => await revisions.Of(scoped, await oversights.Marks(scoped)));

    public Task<IReadOnlyList<SitePath>> Paths(Caller caller, string model) => With(caller, new(model), revisions.Paths);

    public Task<ReportView> Report(Caller caller, Scope scope) => With(caller, scope, async scoped =>
        {
            var period = scoped.Period ?? throw RevisionGridException.NotFound("model", "The model has no cases to report on.");
            var summaries = await months.Summaries(caller, scoped.Model, scoped.Site, scoped.InPeriod, subgroups: true);
            var (alerts, oversight) = await oversights.Over(scoped, period, grid.Clock.GetUtcNow());
            return new ReportView
            {
                Overview = await Overview(scoped),
                Accuracy = summaries.Accuracy(),
                Trend = summaries.Trend(await oversights.Marks(scoped, period)),
                Subgroups = summaries.Subgroups(),
                Regret = await revisions.Regret(scoped, period),
                Alerts = alerts,
                Oversight = oversight,
                Simulated = origin.Simulated,
            };
        });

    // Leaving the page's own context lets it go on answering its reader meanwhile.
    private Task<T> With<T>(Caller caller, Scope scope, Func<Scoped, Task<T>> build) =>
        Task.Run(async () =>
        {
            var model = await readings.Model(caller, scope.Model);
            var site =
                scope.Site is not null ? (await readings.Site(caller, scope.Model, scope.Site)).Name
                : caller.Site is not null && await readings.SiteIds(caller, scope.Model, null) is [var own] ? own.Name
                : null;
            var version = await readings.Version(caller);
            var totals = await cache.Get(
                ("totals", model.Id, caller.Site),
                version,
                () => readings.Totals(caller, model.Name, null, 0, int.MaxValue),
                rows => 150L * rows.Count
            );
            return await build(Scoped.Of(caller, model, site, scope, totals) with { Version = version });
        });

    private Task<Overview> Overview(Scoped scope) =>
        cache.Get(
            ("overview", scope.Key, scope.Period),
            (scope.Version, scope.Model.Definition, scope.Model.Importing),
            () => Judge(scope),
            overview => 2000L * overview.Sites.Count
        );

    private async Task<Overview> Judge(Scoped scope)
    {
        var (caller, model) = (scope.Caller, scope.Model);
        var alerts = await oversights.OpenAlerts(scope);
        var statuses = await cache.Get(
            ("sites", model.Id, caller.Site),
            scope.Version,
            () => readings.Sites(caller, model.Name),
            sites => sites.Count * (300 + (100L * model.Design.Dimension))
        );

        // A site exists from its first case, and stores its first status a few seconds later.
        var sites = scope.Site is null
            ? statuses
            :
            [
                statuses.FirstOrDefault(status => status.Site == scope.Site)
                    ?? new() { Site = scope.Site, Mode = model.Policy.Policy.NewSiteMode },
            ];
        var digests = await months.Digests(caller, model, scope.Site, scope.InPeriod);
        return Overviews.Of(
            model.Name,
            model.Design,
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
    private Task<T> Fitted<T>(Scoped scope, Period? period, Func<SummarisedMonths, T> fit, bool subgroups = false)
    {
        var totals = scope.Totals.Where(row => period?.Contains(row.Month) == true && row.Totals.Measured > 0).ToArray();
        return cache.Get(
            (typeof(T), scope.Key, period),
            (scope.Model.Thresholds, totals.Sum() with { Cases = 0 }),
            async () => fit(await months.Summaries(scope.Caller, scope.Model, scope.Site, totals, subgroups)),
            _ => 100_000
        );
    }
}
