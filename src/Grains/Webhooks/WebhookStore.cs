using System.Security.Cryptography;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>The addresses to which a tenant's alerts are posted.</summary>
internal sealed class WebhookStore(Database database, GridOptions options)
{
    private const int WebhookLimit = 20;
    private const int UrlLength = 2000;

    /// <summary>
    /// Why the operator's settings forbid an address, if they do. Checked again at each delivery, since the settings can change.
    /// </summary>
    public static string? Objection(string url, IReadOnlyList<string> allowedHosts) =>
        !Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Scheme is not ("https" or "http") || uri.UserInfo != ""
            ? "url must be an https address with no user name in it."
        : !allowedHosts.Any(host =>
            host.Equals($"{uri.IdnHost}:{uri.Port}", StringComparison.OrdinalIgnoreCase)
            || host.Equals(uri.IdnHost, StringComparison.OrdinalIgnoreCase)
        )
            ? $"The operator has not allowed webhooks to {uri.IdnHost}. Start the silo with --webhook-host {uri.IdnHost}."
        : uri.Scheme == "http" && !uri.IsLoopback ? "url must use https, except on loopback."
        : null;

    public Task<CreatedWebhook> Create(Caller caller, string url)
    {
        var (subject, act) = Administer(caller);
        url = Names.Check(url, "url", UrlLength);
        if (Objection(url, options.WebhookHosts) is { } objection)
        {
            throw RevisionGridException.Invalid("url", objection);
        }

        var secret = RandomNumberGenerator.GetHexString(64, lowercase: true);
        return database.Write(async connection =>
        {
            if (
                await connection.ExecuteScalarAsync<long>("select count(*) from webhooks where tenant = @Tenant", new { subject.Tenant })
                >= WebhookLimit
            )
            {
                throw RevisionGridException.Invalid("url", $"A tenant has at most {WebhookLimit} webhooks.");
            }

            var id = await connection.ExecuteScalarAsync<long>(
                "insert into webhooks (tenant, url, secret, created_at) values (@Tenant, @url, @secret, @Ticks) returning id",
                new
                {
                    subject.Tenant,
                    url,
                    secret,
                    act.Time.Ticks,
                }
            );

            // A receiver's path is often its password, so the audit names only the host.
            await AuditTable.Append(connection, subject, act, "webhook.created", $"Webhook {id}, to {new Uri(url).Authority}.");
            return new CreatedWebhook(id, url, secret);
        });
    }

    public Task<IReadOnlyList<Webhook>> List(Caller caller)
    {
        var (subject, _) = Administer(caller);
        return database.Read<IReadOnlyList<Webhook>>(async connection =>
            [
                .. (
                    await connection.QueryAsync<(long Id, string Url, long Created, long All, long Delivered, long Waiting, string? Error)>(
                        """
                        select w.id, w.url, w.created_at, count(d.id), count(d.delivered_at), count(d.next_at),
                            (select error from deliveries where webhook = w.id order by id desc limit 1)
                        from webhooks w left join deliveries d on d.webhook = w.id
                        where w.tenant = @Tenant group by w.id, w.url, w.created_at order by w.id
                        """,
                        new { subject.Tenant }
                    )
                ).Select(row => new Webhook(
                    row.Id,
                    row.Url,
                    Ticks.Offset(row.Created),
                    row.Delivered,
                    row.Waiting,
                    row.All - row.Delivered - row.Waiting,
                    row.Error
                )),
            ]
        );
    }

    public Task Delete(Caller caller, long id)
    {
        var (subject, act) = Administer(caller);
        return database.Write(async connection =>
        {
            if (await connection.ExecuteAsync("delete from webhooks where tenant = @Tenant and id = @id", new { subject.Tenant, id }) == 0)
            {
                throw RevisionGridException.NotFound("id", $"There is no webhook {id}.");
            }

            await connection.ExecuteAsync("delete from deliveries where webhook = @id", new { id });
            await AuditTable.Append(connection, subject, act, "webhook.deleted", $"Webhook {id}.");
        });
    }

    private (Subject Subject, Act Act) Administer(Caller caller)
    {
        caller.Require(Permission.Administer);
        return (new(Names.Fold(caller.Tenant)), Act.Of(caller, options.Now, null));
    }
}
