using System.Net;
using System.Net.Sockets;
using Orleans.Messaging;

namespace RevisionGrid;

/// <summary>The gateways that a client was given, so that it needs no access to the database. Names are looked up again, as a container's address changes.</summary>
internal sealed class GatewayList : IGatewayListProvider
{
    private readonly Uri[] gateways;

    public GatewayList(IReadOnlyList<string>? given) => gateways = given is not { Count: > 0 }
        ? throw RevisionGridException.Invalid("Gateways", "Gateways needs at least one host:port.")
        : [.. given.Select(text => Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out var uri) && uri is { Port: > 0, PathAndQuery: "/" }
            ? uri
            : throw RevisionGridException.Invalid("Gateways", $"The gateway '{text}' is not a host:port, such as 127.0.0.1:30000."))];

    public TimeSpan MaxStaleness => TimeSpan.FromSeconds(2);

    public bool IsUpdatable => true;

    /// <summary>A host's one address. Silos and clients choose alike, because a client must call a silo by the address that it advertises.</summary>
    public static async Task<IPAddress?> Resolve(string host)
    {
        try
        {
            return IPAddress.TryParse(host, out var address)
                ? address
                : (await Dns.GetHostAddressesAsync(host).ConfigureAwait(false)).OrderBy(found => found.AddressFamily).FirstOrDefault();
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return null;
        }
    }

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public async Task<IList<Uri>> GetGateways()
    {
        var addresses = await Task.WhenAll(gateways.Select(gateway => Resolve(gateway.IdnHost))).ConfigureAwait(false);
        return [.. gateways.Zip(addresses).Where(pair => pair.Second is not null).Select(pair => new IPEndPoint(pair.Second!, pair.First.Port).ToGatewayUri())];
    }
}
