using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;

namespace RevisionGrid;

/// <summary>A service's connection to the grains, over mutual TLS. It is safe for concurrent use: make one and keep it.</summary>
public sealed class GridClient : IAsyncDisposable
{
    internal const string ClusterName = "revisiongrid";
    internal const string KeyContext = "revisiongrid.key";
    internal const string TraceContext = "traceparent";

    private readonly IHost host;
    private readonly string tenant;

    private GridClient(IHost host, string tenant) =>
        (this.host, this.tenant, Grains) = (host, tenant, host.Services.GetRequiredService<IGrainFactory>());

    public ITenantGrain Tenant => Grains.Tenant(tenant);

    internal IGrainFactory Grains { get; }

    /// <summary>Connects to the first gateway that answers. The key is checked at each call.</summary>
    /// <exception cref="RevisionGridException">The options are wrong, or no gateway accepted the connection.</exception>
    public static async Task<GridClient> Connect(GridClientOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        var (tenant, key) = (Names.Check(options.Tenant, "Tenant"), Names.Check(options.Key, "Key"));
        var (given, identity) = (GatewayList.Parse(options.Gateways), TlsIdentity.Load(options.Certificates));
        var timers = TimeProvider.System;
        var gateways = new GatewayList(given, identity, timers);
        var builder = Host.CreateEmptyApplicationBuilder(null);

        // Ctrl+C and SIGTERM are the business of the service's own host.
        builder.Services.AddSingleton<IHostLifetime, NoLifetime>().AddSingleton<IGatewayListProvider>(gateways);
        builder.UseOrleansClient(client =>
            client
                .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = ClusterName)
                .Configure<GatewayOptions>(gateway => gateway.GatewayListRefreshPeriod = gateways.MaxStaleness)
                .Configure<ClientMessagingOptions>(messaging => messaging.LocalAddress = System.Net.IPAddress.Loopback)
                .Configure<ClientConnectionOptions>(connections =>
                    connections.ConfigureConnection(connection => connection.UseClientTls(identity.Options(peerIsSilo: true)))
                )
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                .AddOutgoingGrainCallFilter(new CallRetries(options.RetryFor, waitOutRefusals: true, timers))
                .ConfigureServices(services =>
                    services.AddSingleton<IOutgoingGrainCallFilter>(all => new SilentCalls(gateways, all, timers))
                )
                .AddOutgoingGrainCallFilter(async context =>
                {
                    RequestContext.Set(KeyContext, key);
                    RequestContext.Set(TraceContext, System.Diagnostics.Activity.Current?.Id ?? "");
                    await context.Invoke().ConfigureAwait(false);
                })
        );

        var host = builder.Build();
        try
        {
            await host.StartAsync(cancellationToken).ConfigureAwait(false);
            return new GridClient(host, tenant);
        }
        catch (Exception error)
        {
            await ((IAsyncDisposable)host).DisposeAsync().ConfigureAwait(false);
            cancellationToken.ThrowIfCancellationRequested();
            throw new RevisionGridException(
                ErrorKind.Unavailable,
                "Gateways",
                $"No gateway accepted a connection at {string.Join(", ", options.Gateways)}. Check that a silo has that --gateway-port, "
                    + "and that both sides' certificates come from one authority.",
                error
            );
        }
    }

    public IModelGrain Model(string model) => Grains.Model(tenant, model);

    public ISiteGrain Site(string model, string site) => Grains.Site(tenant, model, site);

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync().ConfigureAwait(false);
        await ((IAsyncDisposable)host).DisposeAsync().ConfigureAwait(false);
    }

    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
