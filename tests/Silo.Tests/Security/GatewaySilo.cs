using RevisionGrid.Silo.Tests.Cli;

namespace RevisionGrid.Silo.Tests.Security;

/// <summary>The embedded silo with its gateway open, and certificates made as an operator makes them.</summary>
public sealed class GatewaySilo : IAsyncLifetime
{
    public GatewaySilo() =>
        Silo = new()
        {
            Adjust = settings => settings with { SiloPort = SiloPort, GatewayPort = GatewayPort, Certificates = Files.PathOf("own/silo") },
        };

    internal Workspace Files { get; } = new();

    internal TestSilo Silo { get; }

    internal int SiloPort { get; } = Ports.Free();

    internal int GatewayPort { get; } = Ports.Free();

    public async ValueTask InitializeAsync()
    {
        Assert.Contains("valid until", (await Files.Run("certificates", "--out", Files.PathOf("own"), "--client", "triage")).Text);
        await Silo.InitializeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Silo.DisposeAsync();
        Files.Dispose();
    }

    internal Task<GridClient> Connect(string key, string tenant = TestSilo.Tenant, string certificates = "own/clients/triage") =>
        GridClient.Connect(
            new()
            {
                Gateways = [$"127.0.0.1:{GatewayPort}"],
                Certificates = Files.PathOf(certificates),
                Tenant = tenant,
                Key = key,
            }
        );

    internal async Task<string> Model() => (await Silo.Model()).Split('/')[1];
}
