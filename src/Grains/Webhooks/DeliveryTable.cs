using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using Dapper;

namespace RevisionGrid.Grains;

internal sealed record Delivery(long Id, string Url, string Secret, string Body, int Attempts)
{
    /// <summary>
    /// The same on every attempt. A restore hands out old numbers again, but the body holds the alert and when it was raised.
    /// </summary>
    public string MessageId => $"msg_{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{Id}\n{Body}")))[..32]}";
}

/// <summary>The outbox: a delivery is queued in the same commit as its alert, and stays until it succeeds or is given up.</summary>
internal static class DeliveryTable
{
    public static Task Queue(DbConnection connection, long id, NewAlert alert, string message)
    {
        // The likely start is one patient's time of arrival, so only its date goes out.
        var body = Document.Write(
            new
            {
                Type = "alert.raised",
                Alert = id,
                alert.Subject.Tenant,
                alert.Subject.Model,
                alert.Subject.Site,
                alert.Kind,
                Message = message,
                RaisedAt = alert.Time,
                LikelyStart = DateOnly.FromDateTime(alert.LikelyStart),
            }
        );
        return connection.ExecuteAsync(
            "insert into deliveries (webhook, body, next_at) select id, @body, 0 from webhooks where tenant = @Tenant",
            new { alert.Subject.Tenant, body }
        );
    }

    /// <summary>
    /// Takes the deliveries that are due, and puts each off until <paramref name="retryAt"/> so that no other silo takes it too.
    /// </summary>
    public static async Task<List<Delivery>> Claim(Database database, DateTime now, DateTime retryAt, int limit)
    {
        var due = await database.Read(connection =>
            connection.QueryAsync<(long Id, string Url, string Secret, string Body, int Attempts)>(
                "select d.id, url, secret, body, attempts from deliveries d join webhooks w on w.id = webhook "
                    + "where next_at <= @Ticks order by next_at, d.id limit @limit",
                new { now.Ticks, limit }
            )
        );
        var claimed = new List<Delivery>();
        foreach (var row in due)
        {
            if (
                await database.Write(connection =>
                    connection.ExecuteAsync(
                        "update deliveries set attempts = attempts + 1, next_at = @Ticks where id = @Id and attempts = @Attempts",
                        new
                        {
                            row.Id,
                            row.Attempts,
                            retryAt.Ticks,
                        }
                    )
                ) == 1
            )
            {
                claimed.Add(new(row.Id, row.Url, row.Secret, row.Body, row.Attempts + 1));
            }
        }

        return claimed;
    }

    public static Task Record(Database database, long id, DateTime now, string? error, DateTime? retryAt) =>
        database.Write(connection =>
            connection.ExecuteAsync(
                "update deliveries set delivered_at = @delivered, next_at = @next, error = @error where id = @id",
                new
                {
                    id,
                    error,
                    delivered = error is null ? now.Ticks : (long?)null,
                    next = retryAt?.Ticks,
                }
            )
        );
}
