using RevisionGrid.Grains;

namespace RevisionGrid.Figures;

/// <summary>Reads alerts, changes and policies for the charts and the report.</summary>
internal sealed class Oversights(Readings readings, IGrainFactory grains, ViewCache cache)
{
    private const int MostItems = 20_000;

    // Old history imported today may be acted on today. A mark that far off would squeeze the figures into a corner.
    private const int DaysBeyond = 62;

    public async Task<ILookup<string, Alert>> OpenAlerts(CheckedScope scope) =>
        (await Alerts(scope, scope.Query with { Open = true })).ToLookup(alert => Names.Fold(alert.Site));

    /// <summary>Of every site that the caller may see, as last stored.</summary>
    public Task<IReadOnlyList<SiteStatus>> Statuses(CheckedScope scope) =>
        cache.Get(
            ("sites", scope.Model.Id, scope.Caller.Site),
            scope.Version,
            () => readings.Sites(scope.Caller, scope.Model.Name),
            sites => sites.Count * (300 + (100L * scope.Model.Design.Dimension))
        );

    public async Task<Mark[]> Marks(CheckedScope scope, Period? period = null)
    {
        if (scope.Totals.Count == 0)
        {
            return [];
        }

        var span = period ?? new(scope.Totals.Min(row => row.Month), scope.Totals.Max(row => row.Month));
        string? Named(string site) => scope.Site is null ? site : null;
        var alerts =
            from alert in await Alerts(scope, scope.Query)
            from time in new[] { alert.RaisedAt, alert.LastRungAt }.Distinct()
            select new AlertMark(Mark.PositionOf(time.UtcDateTime), Named(alert.Site), alert.Kind, time, alert.LikelyStart);
        var modeChanges = await readings.ModeChanges(scope.Caller, scope.Model.Name, scope.Site);
        var changes = modeChanges.Select(change => new ModeMark(Named(change.Site), change.Mode, change.Revision, change.Time));
        var holds =
            from entry in await All(scope.Query, page => readings.Changes(scope.Caller, page))
            where entry.Action is "site.held" or "site.resumed"
            select new HoldMark(Named(entry.Site!), entry.Action is "site.held", entry.Time);
        var setAside =
            from site in await Statuses(scope)
            where scope.Site is null || site.Site == scope.Site
            from aside in site.SetAside
            from time in new[] { aside.From, aside.To }
            select new SetAsideMark(Named(site.Site), aside, time);
        var versions = scope.Model.Designs.Versions.Skip(1).Select(version => new VersionMark(version));
        Mark[] marks = [.. alerts, .. changes, .. holds, .. setAside, .. versions];
        var (start, end) = (Mark.PositionOf(span.Start), Mark.PositionOf(span.End) + (period is null ? DaysBeyond : 0));
        return [.. marks.Where(mark => mark.Position >= start && mark.Position < end).OrderBy(mark => mark.Position)];
    }

    public async Task<(AlertRow[] Alerts, Oversight Oversight)> Over(CheckedScope scope, Period period, DateTimeOffset now)
    {
        var (start, end) = (new DateTimeOffset(period.Start), new DateTimeOffset(period.End));
        var alerts = await Alerts(scope, scope.Query with { To = end });
        var changes = await All(scope.Query with { Site = null, From = start, To = end }, page => readings.Changes(scope.Caller, page));
        var policies = await scope.Caller.Act(() => grains.Model(scope.Caller.Tenant, scope.Model.Name).GetPolicies());
        var atStart = policies.Where(policy => policy.Time <= start).Select(policy => policy.Version).DefaultIfEmpty().Max();
        var rows = alerts
            .Where(alert => !(alert.AcknowledgedAt < start))
            .OrderBy(alert => alert.RaisedAt)
            .Select(alert => new AlertRow(alert.Site, alert.Kind, new(alert.RaisedAt), new(alert.LikelyStart), alert));
        var inForce = policies.Where(policy => policy.Version == atStart || (policy.Version > atStart && policy.Time < end));
        var relevant = changes.Where(entry => scope.Site is null || entry.Site is null || Names.Same(entry.Site, scope.Site));
        var oversight = new Oversight(
            scope.Caller.Tenant,
            now,
            [.. inForce.OrderBy(policy => policy.Version)],
            [.. relevant.OrderBy(entry => entry.Sequence)],
            CutAt: Math.Max(alerts.Count, changes.Count) >= MostItems ? MostItems : null,
            Confined: scope.Caller.Site is not null
        );
        return ([.. rows], oversight);
    }

    private static async Task<List<T>> All<T>(ListQuery query, Func<ListQuery, Task<Page<T>>> read)
    {
        List<T> items = [];
        for (var page = await read(query); ; page = await read(query with { Before = page.Next }))
        {
            items.AddRange(page.Items);
            if (page.Next is null || items.Count >= MostItems)
            {
                return items;
            }
        }
    }

    private Task<List<Alert>> Alerts(CheckedScope scope, ListQuery query) =>
        All(query, page => scope.Caller.Act(() => grains.Tenant(scope.Caller.Tenant).GetAlerts(page)));
}
