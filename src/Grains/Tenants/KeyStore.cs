using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Keys, of the form <c>rg_ID_SECRET</c>. The secret is 256 random bits, so a plain hash of it is safe to store.</summary>
internal sealed class KeyStore(Database database, GridOptions options)
{
    private const string Prefix = "rg_";
    private const int IdLength = 12;

    // A silo trusts what it read of a key for this long, so a revocation waits this long before it is acknowledged.
    private static readonly TimeSpan Trust = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, Known> known = [];

    public async ValueTask<Caller?> Authenticate(string key) =>
        key.Length is > IdLength + 4 and < 200
        && key.StartsWith(Prefix, StringComparison.Ordinal)
        && await Find(key.Substring(Prefix.Length, IdLength)) is { } found
        && CryptographicOperations.FixedTimeEquals(found.Hash, Hash(key))
            ? found.Caller
            : null;

    /// <summary>The caller of a key that was checked before, unless it has since been revoked.</summary>
    public async ValueTask<Caller?> Recheck(string keyId) => (await Find(keyId))?.Caller;

    public Task EnsureTenant(string tenant) => database.Write(connection => EnsureTenant(connection, tenant));

    public async Task<CreatedKey> Create(string tenant, KeyRequest request, string actor)
    {
        var id = RandomNumberGenerator.GetHexString(IdLength, lowercase: true);
        var role = Enum.IsDefined(request.Role)
            ? ContractJson.Name(request.Role)
            : throw RevisionGridException.Invalid("role", "role must be viewer, service, governor or admin.");
        var details = new ApiKey
        {
            Id = id,
            Name = request.Name is null ? $"{role} key {id}" : Names.Check(request.Name, "name"),
            Role = request.Role,
            Site = request.Site is null ? null : Names.Check(request.Site, "site"),
            CreatedAt = options.Now,
        };
        var (key, folded) = ($"{Prefix}{id}_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}", GrainKey.Of(tenant).Tenant);
        await database.Write(async connection =>
        {
            await EnsureTenant(connection, tenant);
            await connection.ExecuteAsync(
                "insert into api_keys (id, tenant, name, role, site, hash, created_at) "
                    + "values (@id, @folded, @Name, @role, @Site, @hash, @UtcTicks)",
                new
                {
                    id,
                    folded,
                    details.Name,
                    role,
                    details.Site,
                    hash = Hash(key),
                    details.CreatedAt.UtcTicks,
                }
            );
            await AuditTable.Append(
                connection,
                new(folded, Site: details.Site),
                new(actor, null, options.Now, null),
                "key.created",
                $"Key {id}, {role}, for {details.Name}."
            );
        });
        return new() { Key = key, Details = details };
    }

    public Task<ApiKey[]> List(string tenant) =>
        database.Read<ApiKey[]>(async connection =>
            [
                .. (
                    await connection.QueryAsync<(string Id, string Name, string Role, string? Site, long Created, long? Revoked)>(
                        "select id, name, role, site, created_at, revoked_at from api_keys where tenant = @Tenant order by created_at, id",
                        new { GrainKey.Of(tenant).Tenant }
                    )
                ).Select(row => new ApiKey
                {
                    Id = row.Id,
                    Name = row.Name,
                    Role = Enum.Parse<Role>(row.Role, ignoreCase: true),
                    Site = row.Site,
                    CreatedAt = Ticks.Offset(row.Created),
                    RevokedAt = Ticks.Offset(row.Revoked),
                }),
            ]
        );

    public Task<IEnumerable<string>> Tenants() =>
        database.Read(connection => connection.QueryAsync<string>("select name from tenants order by tenant"));

    public async Task Revoke(string tenant, string id, string actor)
    {
        var key = (await List(tenant)).FirstOrDefault(key => key.Id == id)
            ?? throw RevisionGridException.NotFound("id", "There is no key with that id.");
        await database.Write(async connection =>
        {
            var now = options.Now;
            if (
                await connection.ExecuteAsync(
                    "update api_keys set revoked_at = @Ticks where id = @id and revoked_at is null",
                    new { id, now.Ticks }
                ) == 1
            )
            {
                await AuditTable.Append(
                    connection,
                    new(Names.Fold(tenant), Site: key.Site),
                    new(actor, null, now, null),
                    "key.revoked",
                    $"Key {id}, for {key.Name}."
                );
            }
        });
        await Task.Delay(Trust, options.Timers);
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static Task<int> EnsureTenant(DbConnection connection, string tenant) =>
        connection.ExecuteAsync(
            "insert into tenants (tenant, name) values (@Tenant, @name) on conflict do nothing",
            new { GrainKey.Of(tenant).Tenant, name = tenant.Trim() }
        );

    private async ValueTask<Known?> Find(string id)
    {
        if (known.TryGetValue(id, out var cached) && options.Timers.GetElapsedTime(cached.ReadAt) < Trust)
        {
            return cached;
        }

        var readAt = options.Timers.GetTimestamp();
        var row = !id.All(char.IsAsciiHexDigitLower)
            ? default
            : await database.Read(connection =>
                connection.QuerySingleOrDefaultAsync<(string? Tenant, string Name, string Role, string? Site, byte[] Hash)>(
                    "select t.name, k.name, role, site, hash from api_keys k join tenants t on t.tenant = k.tenant "
                        + "where id = @id and revoked_at is null",
                    new { id }
                )
            );
        if (row.Tenant is null)
        {
            known.TryRemove(id, out _);
            return null;
        }

        // Two keys may share a name, so the audit gets the id too.
        var name = row.Name.EndsWith(id, StringComparison.Ordinal) ? row.Name : $"{row.Name} (key {id})";
        return known[id] = new(
            new()
            {
                Tenant = row.Tenant,
                Id = id,
                Name = name,
                Role = Enum.Parse<Role>(row.Role, ignoreCase: true),
                Site = row.Site,
            },
            row.Hash,
            readAt
        );
    }

    private sealed record Known(Caller Caller, byte[] Hash, long ReadAt);
}
