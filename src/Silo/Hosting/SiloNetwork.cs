using System.Net;
using Microsoft.AspNetCore.Connections;
using Orleans.Configuration;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Hosting;

/// <summary>The silo's port and its gateway, and who may use them. Settings that would leave either open are refused.</summary>
internal sealed class SiloNetwork
{
    public const int DefaultSiloPort = 11111;

    private const string Remedy = "Make them with `revisiongrid certificates --out DIR`, and give --certificates DIR/silo.";

    private readonly HostSettings settings;
    private readonly TlsIdentity? identity;

    public SiloNetwork(HostSettings settings)
    {
        this.settings = settings;
        if (settings.Advertise.Equals(IPAddress.Any) || settings.Advertise.Equals(IPAddress.IPv6Any))
        {
            throw RevisionGridException.Invalid("advertise", "--advertise must be the one address at which others reach this machine.");
        }

        if (settings.Certificates is { } folder)
        {
            identity = TlsIdentity.Load(folder);
            if (!identity.Accepts(identity.Certificate, asSilo: true))
            {
                throw RevisionGridException.Invalid(
                    "certificates",
                    $"The certificate in '{folder}' is a client's, and a silo needs its own. {Remedy}"
                );
            }
        }
        else if (settings.GatewayPort is not null || !IsLocal)
        {
            throw RevisionGridException.Invalid(
                "certificates",
                $"{(IsLocal ? "The gateway" : "Silo traffic off loopback")} needs certificates for mutual TLS. {Remedy}"
            );
        }

        if (settings.GatewayPort is not null && settings.GatewayPort == SiloPort)
        {
            throw RevisionGridException.Invalid("gateway-port", "--gateway-port and --silo-port must differ.");
        }
    }

    private bool IsLocal => IPAddress.IsLoopback(settings.Advertise);

    private int? SiloPort => settings.SiloPort ?? (IsLocal ? null : DefaultSiloPort);

    public void Configure(ISiloBuilder silo, Database database)
    {
        var (siloPort, alone) = (SiloPort ?? SiloHost.FreePort(), settings.Database is null);
        Listeners.Check(new(settings.Advertise, siloPort), "silo-port");
        if (settings.GatewayPort is { } gatewayPort)
        {
            Listeners.Check(new(settings.Advertise, gatewayPort), "gateway-port");
        }

        silo.ConfigureEndpoints(settings.Advertise, siloPort, settings.GatewayPort ?? 0);
        silo.Configure<SiloConnectionOptions>(connections =>
        {
            if (alone)
            {
                // Orleans always listens, but a silo with no peers has no reason to hear anyone.
                connections.ConfigureSiloInboundConnection(inbound => inbound.Use(_ => HangUp));
            }

            if (identity is not null)
            {
                connections.ConfigureSiloInboundConnection(inbound => inbound.UseServerTls(identity.Options(peerIsSilo: true)));
                connections.ConfigureSiloOutboundConnection(outbound => outbound.UseClientTls(identity.Options(peerIsSilo: true)));
                connections.ConfigureGatewayInboundConnection(gateway => gateway.UseServerTls(identity.Options(peerIsSilo: false)));
            }
        });

        // In a cluster, another silo's gateway may be open although this one's is not.
        if (!alone || settings.GatewayPort is not null)
        {
            var seal = Task.Run(() => ClusterSeal.Load(new SharedSecrets(database))).GetAwaiter().GetResult();
            silo.Services.AddSingleton(seal);
            silo.AddOutgoingGrainCallFilter(seal).AddIncomingGrainCallFilter<OutsideCalls>();
        }
    }

    private static Task HangUp(ConnectionContext connection)
    {
        connection.Abort();
        return Task.CompletedTask;
    }
}
