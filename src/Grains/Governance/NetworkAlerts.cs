using System.Data.Common;
using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>
/// One alert for a move of the whole network, in place of the sites' own. A site's alarm belongs to it if that points the same way, and
/// began around the move and before the network had noticed. A later alarm is the site's own, since it is then served the tide.
/// </summary>
internal static class NetworkAlerts
{
    private const string OfModel = "tenant = @Tenant and model_key = @ModelKey";

    // An alarm's likely start is when its sum was last 0, which is often some weeks before the change.
    private static readonly long Lead = TimeSpan.FromDays(56).Ticks;

    // The end of an old history is no news.
    private static readonly TimeSpan Recent = TimeSpan.FromDays(60);

    public static async Task Look(DbConnection connection, ModelRecord model, Tide tide, DateTime now)
    {
        if (tide.Move is not { } move || now - tide.Weeks[^1].Start > model.Design.Window + Recent)
        {
            return;
        }

        var (subject, kind, atSites) =
            move.Ratio > 1
                ? (model.Subject(), AlertKind.NetworkRise, AlertKind.UnderPrediction)
                : (model.Subject(), AlertKind.NetworkFall, AlertKind.OverPrediction);
        var parameters = new
        {
            subject.Tenant,
            subject.ModelKey,
            kind = ContractJson.Name(kind),
            atSites = ContractJson.Name(atSites),
            since = move.Since.Ticks,
            Lead,
            now.Ticks,
        };
        if (
            await connection.ExecuteScalarAsync<long>(
                $"select count(*) from alerts where {OfModel} and kind = @kind and last_rung_at > @since",
                parameters
            ) > 0
        )
        {
            return;
        }

        await AlertTable.Ring(connection, new(subject, kind, now, move.Since, Notify: true) { Detail = move.Sentence }, now);
        var joined = await connection.ExecuteAsync(
            $"""
            update alerts set closed_at = @Ticks, closed_by = 'RevisionGrid',
            note = 'The whole network moved, which has an alert of its own.'
            where {OfModel} and kind = @atSites and closed_at is null and time >= @since and likely_start >= @since - @Lead
            """,
            parameters
        );
        if (joined > 0)
        {
            await AuditTable.Append(
                connection,
                subject,
                Act.BySystem(now, null),
                "alerts.joined",
                $"{joined} sites' alerts were closed as part of the network's."
            );
        }
    }

    /// <summary>Raises a site's alarm, unless the network's alert already tells of it.</summary>
    public static async Task Ring(DbConnection connection, NewAlert alarm, DateTime now)
    {
        AlertKind? kind = alarm.Kind switch
        {
            AlertKind.UnderPrediction => AlertKind.NetworkRise,
            AlertKind.OverPrediction => AlertKind.NetworkFall,
            _ => null,
        };
        var told = kind is null
            ? 0
            : await connection.ExecuteAsync(
                $"""
                update alerts set rings = rings + 1
                where {OfModel} and kind = @kind and closed_at is null and @Ticks between likely_start - @Lead and time
                """,
                new
                {
                    alarm.Subject.Tenant,
                    alarm.Subject.ModelKey,
                    kind = ContractJson.Name(kind.Value),
                    alarm.LikelyStart.Ticks,
                    Lead,
                }
            );
        await (told > 0 ? Task.CompletedTask : AlertTable.Ring(connection, alarm, now));
    }
}
