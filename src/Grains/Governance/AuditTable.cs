using System.Data.Common;
using System.Security.Cryptography;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>A tenant's audit: one hash chain, appended to in the same transaction as the change that it records.</summary>
internal static class AuditTable
{
    /// <summary>The actions that changed what is served or said of a model, which any reader of aggregates may see.</summary>
    public const string Changes = """
        action in ('mode.changed', 'policy.changed', 'thresholds.changed', 'proposal.approved', 'proposal.rejected',
            'site.held', 'site.resumed', 'period.setAside', 'period.broughtBack', 'profile.changed', 'version.added',
            'site.retired', 'site.reinstated', 'alias.added', 'alias.removed',
            'model.archived', 'model.unarchived', 'import.allowed', 'import.abandoned')
        """;

    private const string Columns = "id, time, actor, action, model, site, reason, detail, hash, model_key, site_key, search";

    public static async Task Append(DbConnection connection, Subject subject, Act act, string action, string detail)
    {
        // The update holds the tenant's row until the commit, so two silos cannot fork the chain.
        var (id, previous) = await connection.QuerySingleAsync<(long, string)>(
            "update tenants set audit_sequence = audit_sequence + 1 where tenant = @Tenant returning audit_sequence, audit_hash",
            new { subject.Tenant }
        );
        var entry = new AuditEntry
        {
            Sequence = id,
            Time = act.Time,
            Actor = act.By,
            Action = action,
            Model = subject.Model,
            Site = subject.Site,
            Reason = act.Reason,
            Detail = detail,
            Hash = "",
        };
        var (hash, filed) = (Hash(previous, entry), FilingOf(entry));
        await connection.ExecuteAsync(
            $"""
            insert into audit (tenant, {Columns})
            values (@Tenant, @id, @Ticks, @By, @action, @Model, @Site, @Reason, @detail, @hash, @ModelKey, @SiteKey, @Search);
            update tenants set audit_hash = @hash where tenant = @Tenant
            """,
            new
            {
                subject.Tenant,
                id,
                act.Time.Ticks,
                act.By,
                action,
                subject.Model,
                subject.Site,
                act.Reason,
                detail,
                hash,
                filed.ModelKey,
                filed.SiteKey,
                filed.Search,
            }
        );
    }

    public static Task<Page<AuditEntry>> List(Database database, Caller caller, ListQuery query, string condition = "")
    {
        var search = string.IsNullOrWhiteSpace(query.Search) ? null : Names.Fold(Names.Check(query.Search, "search", Limits.IdLength));

        // Pages show the action period.setAside as "Period set aside", and that is what people search for.
        const string Matches = "(search like @search escape '!' or lower(replace(action, '.', '')) = @action)";
        var (filter, parameters) = Paging.Filter(caller, query, condition, search is null ? "" : Matches);
        parameters.Add("action", search?.Replace(" ", ""));
        parameters.Add("search", $"%{search?.Replace("!", "!!").Replace("%", "!%").Replace("_", "!_")}%");
        return database.Read(async connection =>
            Paging.Of((await Select(connection, filter, parameters)).Select(row => row.Entry), query.Limit, entry => entry.Sequence)
        );
    }

    /// <summary>Walks the chain up to the head that the tenant's row records.</summary>
    public static async Task<(long Entries, string Hash, Disagreement? Problem)> Verify(Database database, string tenant)
    {
        var (length, head, rows) = await database.Read(connection =>
            connection.QuerySingleAsync<(long, string, long)>(
                "select audit_sequence, audit_hash, (select count(*) from audit "
                    + "where tenant = @tenant) from tenants where tenant = @tenant",
                new { tenant }
            )
        );
        var (after, previous, unvouched) = (0L, "", new Dictionary<string, long>());
        while (after < length)
        {
            var page = await database.Read(connection =>
                Select(
                    connection,
                    "where tenant = @tenant and id > @after and id <= @length order by id limit 1000",
                    new
                    {
                        tenant,
                        after,
                        length,
                    }
                )
            );
            foreach (var (entry, filed, seal) in page.DefaultIfEmpty())
            {
                if (
                    entry?.Sequence != ++after
                    || (seal is null ? entry.Hash != Hash(previous, entry) : seal != Hash(entry.Hash, entry))
                    || filed != FilingOf(entry)
                )
                {
                    return (
                        after - 1,
                        previous,
                        new(
                            null,
                            after,
                            null,
                            $"Audit entry {after} {(entry?.Sequence == after ? "does not match its hash" : "is missing")}."
                        )
                    );
                }

                if (seal is not null)
                {
                    unvouched[AuditRedaction.Voucher(after, seal)] = after;
                }

                foreach (var voucher in AuditRedaction.VouchedBy(entry))
                {
                    unvouched.Remove(voucher);
                }

                previous = entry.Hash;
            }
        }

        if (unvouched.Count > 0)
        {
            // An erasure that came while this ran has its entry beyond the head that was read.
            var first = unvouched.Values.Min();
            var later = await database.Read(connection =>
                Select(connection, "where tenant = @tenant and id > @length", new { tenant, length })
            );
            if (unvouched.Keys.Except(later.SelectMany(row => AuditRedaction.VouchedBy(row.Entry))).Any())
            {
                return (
                    length,
                    head,
                    new(null, first, null, $"Audit entry {first} has been rewritten, and no erasure or expiry vouches for it.")
                );
            }
        }

        return (
            length,
            head,
            previous != head ? new(null, length, null, $"The audit does not end, at entry {length}, with the hash recorded for it.")
            : rows != length ? new(null, length + 1, null, $"The audit holds {rows} entries, but its chain has {length}.")
            : null
        );
    }

    /// <summary>A site's entries that have a reason, and its model's.</summary>
    public static async Task<IEnumerable<AuditEntry>> WithReasons(DbConnection connection, Subject site)
    {
        const string Filter =
            "where tenant = @Tenant and model_key = @ModelKey and coalesce(site_key, @SiteKey) = @SiteKey "
            + "and reason is not null order by id";
        return (
            await Select(
                connection,
                Filter,
                new
                {
                    site.Tenant,
                    site.ModelKey,
                    site.SiteKey,
                }
            )
        ).Select(row => row.Entry);
    }

    /// <summary>Replaces an entry's reason and detail, and returns its seal. See <see cref="AuditRedaction"/>.</summary>
    public static async Task<string> Rewrite(DbConnection connection, string tenant, AuditEntry entry)
    {
        var seal = Hash(entry.Hash, entry);
        await connection.ExecuteAsync(
            "update audit set reason = @Reason, detail = @Detail, search = @Search, seal = @seal where tenant = @tenant and id = @Sequence",
            new
            {
                tenant,
                entry.Sequence,
                entry.Reason,
                entry.Detail,
                FilingOf(entry).Search,
                seal,
            }
        );
        return seal;
    }

    private static async Task<IEnumerable<(AuditEntry Entry, Filing Filed, string? Seal)>> Select(
        DbConnection connection,
        string filter,
        object parameters
    ) =>
        (
            await connection.QueryAsync<(
                long Id,
                long Time,
                string Actor,
                string Action,
                string? Model,
                string? Site,
                string? Reason,
                string Detail,
                string Hash,
                string? ModelKey,
                string? SiteKey,
                string Search,
                string? Seal
            )>($"select {Columns}, seal from audit {filter}", parameters)
        ).Select(row =>
            (
                new AuditEntry
                {
                    Sequence = row.Id,
                    Time = Ticks.Offset(row.Time),
                    Actor = row.Actor,
                    Action = row.Action,
                    Model = row.Model,
                    Site = row.Site,
                    Reason = row.Reason,
                    Detail = row.Detail,
                    Hash = row.Hash,
                },
                new Filing(row.ModelKey, row.SiteKey, row.Search),
                row.Seal
            )
        );

    private static string?[] Texts(AuditEntry entry) => [entry.Actor, entry.Action, entry.Model, entry.Site, entry.Reason, entry.Detail];

    private static Filing FilingOf(AuditEntry entry) =>
        new(
            entry.Model is null ? null : Names.Fold(entry.Model),
            entry.Site is null ? null : Names.Fold(entry.Site),
            Names.Fold(string.Join('\n', Texts(entry)))
        );

    private static string Hash(string previous, AuditEntry entry) =>
        Convert.ToHexStringLower(SHA256.HashData(Binary.Encode(entry, (writer, fields) =>
                {
                    writer.Write(previous);
                    writer.Write(fields.Sequence);
                    writer.Write(fields.Time.UtcTicks);
                    Array.ForEach(Texts(fields), text => writer.Write(text ?? ""));
                })));

    /// <summary>The columns by which an entry is found. They are outside the hash, but altering them would hide it.</summary>
    private readonly record struct Filing(string? ModelKey, string? SiteKey, string Search);
}
