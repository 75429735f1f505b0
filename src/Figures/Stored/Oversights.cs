using RevisionGrid.Dashboard.Views;
using RevisionGrid.Grains;

namespace RevisionGrid.Figures;

/// <summary>Reads alerts, changes and policies for the charts and the report.</summary>
internal sealed class Oversights(Readings readings, IGrainFactory grains)
{
    private const int MostItems = 20_000;

    // Old history imported today may be acted on today. A mark that far off would squeeze the figures into a corner.
    private const int DaysBeyond = 62;

    public async Task<ILookup<string, Alert>> OpenAlerts(Scoped scope) =>
        (await Alerts(scope, scope.Query with { Open = true })).ToLookup(alert => Names.Fold(alert.Site));

    public async Task<Mark[]> Marks(Scoped scope, Period? period = null)
    {
        if (scope.Totals.Count == 0)
        {
            return [];
        }

        var span = period ?? new(scope.Totals.Min(row => row.Month), scope.Totals.Max(row => row.Month));
        string Where(string site) => scope.Site is null ? $"{site}: " : "";
        var alerts = (await Alerts(scope, scope.Query)).SelectMany(alert =>
            new[] { alert.RaisedAt, alert.LastRungAt }
                .Distinct()
                .Select(time => new Mark(
                    Mark.PositionOf(time.UtcDateTime),
                    MarkKind.Alert,
                    $"{Where(alert.Site)}{Wording.Of(alert.Kind)}, {Wording.Day(time)} (likely since {Wording.Day(alert.LikelyStart)})"
                ))
        );
        var changes = (await readings.ModeChanges(scope.Caller, scope.Model.Name, scope.Site)).Select(change => new Mark(
            Mark.PositionOf(change.Time.UtcDateTime),
            MarkKind.Change,
            $"{Where(change.Site)}{change.Mode}{(change.Revision is { } revision ? $" at revision {revision}" : "")}, {Wording.Day(change.Time)}"
        ));
        var (from, to) = (Mark.PositionOf(span.Start), Mark.PositionOf(span.End) + (period is null ? DaysBeyond : 0));
        return [.. alerts.Concat(changes).Where(mark => mark.Position >= from && mark.Position < to).OrderBy(mark => mark.Position)];
    }

    public async Task<(AlertRow[] Alerts, Oversight Oversight)> Over(Scoped scope, Period period, DateTimeOffset now)
    {
        var (start, end) = (new DateTimeOffset(period.Start), new DateTimeOffset(period.End));
        var alerts = await Alerts(scope, scope.Query with { To = end });
        var changes = await All(scope.Query with { Site = null, From = start, To = end }, page => readings.Changes(scope.Caller, page));
        var policies = await scope.Caller.Act(() => grains.Model(scope.Caller.Tenant, scope.Model.Name).GetPolicies());
        var atStart = policies.Where(policy => policy.Time <= start).Select(policy => policy.Version).DefaultIfEmpty().Max();
        return (
            [
                .. alerts
                    .Where(alert => !(alert.AcknowledgedAt < start))
                    .OrderBy(alert => alert.RaisedAt)
                    .Select(alert => new AlertRow(
                        alert.Site,
                        alert.Kind,
                        Wording.Day(alert.RaisedAt),
                        Wording.Day(alert.LikelyStart),
                        alert.AcknowledgedAt is { } time
                            ? $"Acknowledged by {alert.AcknowledgedBy} on {Wording.Day(time)}: {alert.Note}"
                            : "Still open"
                    )),
            ],
            new(
                scope.Caller.Tenant,
                now,
                [
                    .. policies
                        .Where(policy => policy.Version == atStart || (policy.Version > atStart && policy.Time < end))
                        .OrderBy(policy => policy.Version),
                ],
                [
                    .. changes
                        .Where(entry => scope.Site is null || entry.Site is null || Names.Same(entry.Site, scope.Site))
                        .OrderBy(entry => entry.Sequence),
                ],
                Math.Max(alerts.Count, changes.Count) >= MostItems
                        ? $"Only the latest {Wording.Count(MostItems)} alerts and changes are listed."
                    : scope.Caller.Site is not null
                        ? "This copy was made with access to one site, so it does not list changes made to all sites at once. The charts mark every change of mode."
                    : null
            )
        );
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

    private Task<List<Alert>> Alerts(Scoped scope, ListQuery query) =>
        All(query, page => scope.Caller.Act(() => grains.Tenant(scope.Caller.Tenant).GetAlerts(page)));
}
