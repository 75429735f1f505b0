using System.Net;
using Dapper;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.EndToEnd.Tests.Cluster;

/// <summary>
/// Real silo processes on one PostgreSQL database, with mutual TLS and open gateways. Each numbered place keeps its ports across restarts.
/// </summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    public const string Tenant = "Test Health";
    public const string Model = "models/triage";
    public const string Spec = """{"method": "marblr", "alpha": 0.05, "delta2": 0.05}""";

    private readonly TemporaryFolder certificates = new();
    private readonly (int Http, int Silo, int Gateway)[] ports =
    [
        .. Enumerable.Range(0, 3).Select(_ => (Ports.Free(), Ports.Free(), Ports.Free())),
    ];
    private readonly SiloProcess[] places = new SiloProcess[3];
    private readonly System.Collections.Concurrent.ConcurrentQueue<SiloProcess> started = [];
    private readonly string connection;

    public LocalCluster(string connection)
    {
        (this.connection, Database) = (connection, PostgresDatabase.Open(connection));
        using var authority = CertificateAuthority.OpenOrCreate(Path.Combine(certificates.Path, "authority"), DateTimeOffset.UtcNow);
        authority.Issue(Path.Combine(certificates.Path, "silo"), null, days: 1);
        authority.Issue(ClientCertificates, "test", days: 1);
    }

    public PostgresDatabase Database { get; }

    public int RoundSeconds { get; init; } = 1;

    /// <summary>Variables for the silo in a place. They may name another way to the database.</summary>
    public Func<int, Dictionary<string, string>> Variables { get; init; } = _ => [];

    public string Key { get; private set; } = "";

    public string Logs => string.Join('\n', started.Select(silo => silo.Errors));

    private string ClientCertificates => Path.Combine(certificates.Path, "client");

    public SiloProcess this[int place] => places[place];

    public string Url(int place) => $"http://127.0.0.1:{ports[place].Http}";

    public int SiloPort(int place) => ports[place].Silo;

    public ApiClient Api(int place) => new(() => Url(place), Key);

    /// <summary>Starts the first silos together, and defines the model.</summary>
    public async Task Begin(int silos)
    {
        Key = (await new KeyStore(Database, new()).Create(Tenant, new() { Role = Role.Admin }, "test")).Key;
        await Task.WhenAll(Enumerable.Range(0, silos).Select(Start));
        Assert.Equal(HttpStatusCode.Created, (await Api(0).Put(Model, Spec)).Status);
    }

    public Task Start(int place)
    {
        var (_, silo, gateway) = ports[place];
        var variables = Variables(place);
        variables.TryAdd("REVISIONGRID_DATABASE", connection);
        started.Enqueue(
            places[place] = new SiloProcess(
                [
                    "serve",
                    "--urls",
                    Url(place),
                    "--silo-port",
                    $"{silo}",
                    "--gateway-port",
                    $"{gateway}",
                    "--certificates",
                    Path.Combine(certificates.Path, "silo"),
                    "--round-seconds",
                    $"{RoundSeconds}",
                ],
                variables
            )
        );
        return places[place].WaitForUrl();
    }

    public Task<GridClient> Connect() =>
        GridClient.Connect(
            new()
            {
                Gateways = [.. ports.Select(place => $"127.0.0.1:{place.Gateway}")],
                Certificates = ClientCertificates,
                Tenant = Tenant,
                Key = Key,
                RetryFor = TimeSpan.FromMinutes(2),
            }
        );

    /// <summary>The status of every silo that has run in a place, oldest first.</summary>
    public async Task<SiloStatus[]> Members(int place) =>
        [
            .. (
                await Database.Read(open =>
                    open.QueryAsync<int>("select status from silos where port = @Silo order by generation", new { ports[place].Silo })
                )
            ).Cast<SiloStatus>(),
        ];

    public async ValueTask DisposeAsync()
    {
        TestContext.Current.TestOutputHelper?.WriteLine(Logs[Math.Max(0, Logs.Length - 20_000)..]);
        await Task.WhenAll(started.Select(silo => silo.DisposeAsync().AsTask()));
        await Database.DisposeAsync();
        certificates.Dispose();
    }
}
