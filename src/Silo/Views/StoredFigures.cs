using RevisionGrid.Dashboard.Access;
using RevisionGrid.Dashboard.Views;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Views;

/// <summary>The pages' figures, from what the sites have stored.</summary>
internal sealed class StoredFigures(Readings readings, ModelMonths months, Oversights oversights, SiteRevisions revisions, IDashboardHost host, GridOptions grid) : IFigures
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

    public Task<Accuracy> Accuracy(Caller caller, Scope scope) => With(caller, scope, async scoped => (await InPeriod(scoped)).Accuracy());

    public Task<IReadOnlyList<Accuracy>> Quarters(Caller caller, Scope scope) => With<IReadOnlyList<Accuracy>>(caller, scope, async scoped => (await InPeriod(scoped)).Quarters());

    public Task<IReadOnlyList<SubgroupRow>> Subgroups(Caller caller, Scope scope) =>
        With<IReadOnlyList<SubgroupRow>>(caller, scope, async scoped => (await InPeriod(scoped, subgroups: true)).Subgroups());

    public Task<Trend> Trend(Caller caller, Scope scope) => With(caller, scope, async scoped => (await History(scoped)).Trend(await oversights.Marks(scoped)));

    public Task<FeedHealth> Feed(Caller caller, Scope scope) =>
        With(caller, scope, async scoped => (await History(scoped)).Feed(scoped.Period ?? default, await oversights.Marks(scoped)));

    public Task<SiteRevision> Revision(Caller caller, string model, string site) => With(caller, new(model, site), async scoped => await revisions.Of(scoped, await oversights.Marks(scoped)));

    public Task<IReadOnlyList<SitePath>> Paths(Caller caller, string model) => With<IReadOnlyList<SitePath>>(caller, new(model), async scoped =>
    {
        var large = scoped.Totals.GroupBy(row => row.Site).Where(site => site.Sum(row => row.Totals.Measured) >= SmallCells.Least).Select(site => site.Key).ToHashSet();
        return [.. (await readings.MonthEndCoefficients(caller, model)).Where(point => large.Contains(point.Site) && point.Time < scoped.History!.Value.End.AddMonths(2))
            .GroupBy(point => point.Site).Select(site => new SitePath(site.Key, [.. site.OrderBy(point => point.Time).Select(point => new PathPoint(Mark.PositionOf(point.Time), point.Intercept, point.Slope))]))];
    });

    public Task<ReportView> Report(Caller caller, Scope scope) => With(caller, scope, async scoped =>
    {
        var period = scoped.Period ?? throw RevisionGridException.NotFound("model", "The model has no cases to report on.");
        var summaries = await InPeriod(scoped, subgroups: true);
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
            Simulated = host.Demo is not null,
        };
    });

    // Leaving the page's own context lets it go on answering its reader meanwhile.
    private Task<T> With<T>(Caller caller, Scope scope, Func<Scoped, Task<T>> build) => Task.Run(async () =>
    {
        var model = await readings.Model(caller, scope.Model);
        var site = scope.Site is not null ? (await readings.Site(caller, scope.Model, scope.Site)).Name
            : caller.Site is not null && await readings.SiteIds(caller, scope.Model, null) is [var own] ? own.Name
            : null;
        return await build(Scoped.Of(caller, model, site, scope, await months.Totals(caller, model)));
    });

    private async Task<Overview> Overview(Scoped scope)
    {
        var (caller, model) = (scope.Caller, scope.Model);
        var alerts = await oversights.OpenAlerts(scope);
        var statuses = await months.Cached(("sites", model.Id, caller.Site), await readings.Version(caller), () => readings.Sites(caller, model.Name), sites => sites.Count * (300 + (100L * model.Revision.Dimension)));

        // A site exists from its first case, and stores its first status a few seconds later.
        var sites = scope.Site is null ? statuses : [statuses.FirstOrDefault(status => status.Site == scope.Site) ?? new() { Site = scope.Site, Mode = model.Policy.Policy.NewSiteMode }];
        var digests = await months.Digests(caller, model, scope.Site, scope.InPeriod);
        return Overviews.Of(model.Name, model.Revision, sites.Select(status => (status.Site, (SiteStatus?)status, alerts[Names.Fold(status.Site)].Count())), digests) with
        {
            Site = scope.Site,
            Importing = model.Importing,
            Period = scope.Period,
            History = scope.History,
        };
    }

    private Task<SummarisedMonths> InPeriod(Scoped scope, bool subgroups = false) => months.Summaries(scope.Caller, scope.Model, scope.Site, scope.InPeriod, subgroups);

    private Task<SummarisedMonths> History(Scoped scope) => months.Summaries(scope.Caller, scope.Model, scope.Site, scope.Totals);
}
