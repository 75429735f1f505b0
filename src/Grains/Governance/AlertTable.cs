using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <param name="Notify">False for imported history, about which no webhook is sent.</param>
internal sealed record NewAlert(Subject Subject, AlertKind Kind, DateTime Time, DateTime LikelyStart, bool Notify)
{
    /// <summary>What happened this time, to follow the message of its kind.</summary>
    public string? Detail { get; init; }

    public static string Day(DateTime time) => time.ToString("d MMM yyyy", System.Globalization.CultureInfo.InvariantCulture);
}

internal static class AlertTable
{
    private const string OfSiteAndKind = "tenant = @Tenant and model_key = @ModelKey and site_key = @SiteKey and kind = @kind";

    /// <summary>Opens an alert, or counts one more ring of the one that is open.</summary>
    public static async Task Ring(DbConnection connection, NewAlert alert, DateTime now)
    {
        var (subject, message) = (alert.Subject, $"{Message(alert.Kind)} {alert.Detail}".TrimEnd());
        var (id, rings) = await connection.QuerySingleAsync<(long, long)>(
            """
            insert into alerts (tenant, model, model_key, site, site_key, kind, message, time, likely_start, rings, last_rung_at)
            values (@Tenant, @Model, @ModelKey, @Site, @SiteKey, @kind, @message, @time, @start, 1, @time)
            on conflict (tenant, model_key, site_key, kind) where closed_at is null
            do update set rings = alerts.rings + 1, last_rung_at = excluded.time, message = excluded.message
            returning id, rings
            """,
            new
            {
                subject.Tenant,
                subject.Model,
                subject.ModelKey,
                Site = subject.Site ?? "",
                SiteKey = subject.SiteKey ?? "",
                kind = ContractJson.Name(alert.Kind),
                message,
                time = alert.Time.Ticks,
                start = alert.LikelyStart.Ticks,
            }
        );
        if (rings == 1)
        {
            await AuditTable.Append(
                connection,
                subject,
                Act.BySystem(now, null),
                "alert.raised",
                $"Alert {id}{(alert.Notify ? "" : ", from imported history")}: {message}"
            );
            await (alert.Notify ? DeliveryTable.Queue(connection, id, alert, message) : Task.CompletedTask);
        }
    }

    /// <summary>For a condition that lasts: an alert that was acknowledged is not raised again for the same spell.</summary>
    public static async Task RingOnce(DbConnection connection, NewAlert alert, DateTime unlessRungSince)
    {
        var subject = alert.Subject;
        var earlier = await connection.ExecuteScalarAsync<long>(
            $"select count(*) from alerts where {OfSiteAndKind} and last_rung_at > @Ticks",
            new
            {
                subject.Tenant,
                subject.ModelKey,
                subject.SiteKey,
                kind = ContractJson.Name(alert.Kind),
                unlessRungSince.Ticks,
            }
        );
        await (earlier == 0 ? Ring(connection, alert, alert.Time) : Task.CompletedTask);
    }

    public static Task<Page<Alert>> List(Database database, Caller caller, ListQuery query)
    {
        var (filter, parameters) = Paging.Filter(caller, query, Paging.Open(query));
        return database.Read(async connection => Paging.Of(await Select(connection, filter, parameters), query.Limit, alert => alert.Id));
    }

    public static async Task<Alert> Acknowledge(DbConnection connection, Caller caller, long id, Act act)
    {
        var tenant = Names.Fold(caller.Tenant);
        var alert = (await Select(connection, "where tenant = @tenant and id = @id", new { tenant, id })).SingleOrDefault()
            ?? throw RevisionGridException.NotFound("id", $"There is no alert {id}.");
        caller.Confine(alert.Site);
        var closed = await connection.ExecuteAsync(
            "update alerts set closed_at = @Ticks, closed_by = @By, note = @Reason where id = @id and closed_at is null",
            new
            {
                id,
                act.Time.Ticks,
                act.By,
                act.Reason,
            }
        );
        if (closed == 0)
        {
            return alert.AcknowledgedBy == act.By && alert.Note == act.Reason
                ? alert
                : throw RevisionGridException.Conflict("id", $"Alert {id} has already been acknowledged.");
        }

        await AuditTable.Append(
            connection,
            new(tenant, alert.Model, alert.Site == "" ? null : alert.Site),
            act,
            "alert.acknowledged",
            $"Alert {id}: {alert.Message}"
        );
        return alert with { AcknowledgedAt = act.Time, AcknowledgedBy = act.By, Note = act.Reason };
    }

    public static string Message(AlertKind kind) =>
        kind switch
        {
            AlertKind.UnderPrediction => "More events happened than the risks predicted.",
            AlertKind.OverPrediction => "Fewer events happened than the risks predicted.",
            AlertKind.Harm => "The revised risks were less accurate than the locked model's.",
            AlertKind.FeedQuiet => "No case arrived for much longer than usual.",
            AlertKind.OutcomesOverdue => "Outcomes had not arrived for many of the cases that should have had one.",
            AlertKind.BrokenFeed => "The scores or outcomes that this site sent looked broken.",
            AlertKind.ScoreShift => "The scores or values that this site sent had moved from its own past.",
            AlertKind.EntriesLost => "The database lost some of what the site had recorded.",
            AlertKind.JournalDamaged => "The site stopped serving, for an admin to repair.",
            AlertKind.NetworkRise => "Events became more common at the sites together.",
            AlertKind.NetworkFall => "Events became less common at the sites together.",
            AlertKind.LookalikeSite => "A new site's name resembled another's.",
            AlertKind.FarTime => "A case's time was a year or more before its neighbours'.",
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "This kind of alert has no message."),
        };

    private static async Task<IEnumerable<Alert>> Select(DbConnection connection, string filter, object parameters) =>
        (
            await connection.QueryAsync<(
                long Id,
                string Model,
                string Site,
                string Kind,
                string Message,
                long Time,
                long Start,
                int Rings,
                long LastRung,
                long? Closed,
                string? By,
                string? Note
            )>(
                "select id, model, site, kind, message, time, likely_start, rings, last_rung_at, closed_at, closed_by, note "
                    + $"from alerts {filter}",
                parameters
            )
        ).Select(row => new Alert
        {
            Id = row.Id,
            Model = row.Model,
            Site = row.Site,
            Kind = Enum.Parse<AlertKind>(row.Kind, ignoreCase: true),
            Message = row.Message,
            RaisedAt = Ticks.Offset(row.Time),
            LikelyStart = Ticks.Offset(row.Start),
            Rings = row.Rings,
            LastRungAt = Ticks.Offset(row.LastRung),
            AcknowledgedAt = Ticks.Offset(row.Closed),
            AcknowledgedBy = row.By,
            Note = row.Note,
        });
}
