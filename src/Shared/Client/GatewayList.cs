using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Orleans.Messaging;

namespace RevisionGrid;

/// <summary>
/// The gateways that a client was given, so that it needs no access to the database. Names are looked up again, as a container's address
/// changes.
/// </summary>
internal sealed class GatewayList(Uri[] gateways, TlsIdentity identity, TimeProvider timers) : IGatewayListProvider
{
    private static readonly TimeSpan HandshakeLimit = TimeSpan.FromSeconds(2);

    private volatile IPEndPoint[] leftOut = [];
    private int doubted;

    public TimeSpan MaxStaleness => TimeSpan.FromSeconds(2);

    public bool IsUpdatable => true;

    public static Uri[] Parse(IReadOnlyList<string>? given) =>
        given is not { Count: > 0 }
            ? throw RevisionGridException.Invalid("Gateways", "Gateways needs at least one host:port.")
            :
            [
                .. given.Select(text =>
                    Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out var uri) && uri is { Port: > 0, PathAndQuery: "/" }
                        ? uri
                        : throw RevisionGridException.Invalid(
                            "Gateways",
                            $"The gateway '{text}' is not a host:port, such as 127.0.0.1:30000."
                        )
                ),
            ];

    /// <summary>
    /// A host's one address. Silos and clients choose alike, because a client must call a silo by the address that it advertises.
    /// </summary>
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

    /// <summary>
    /// Has the list leave out any gateway that hangs, until it answers again. Orleans would use one for as long as its connection stayed
    /// open.
    /// </summary>
    public void Doubt() => Volatile.Write(ref doubted, 1);

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public async Task<IList<Uri>> GetGateways()
    {
        var addresses = await Task.WhenAll(gateways.Select(gateway => Resolve(gateway.IdnHost))).ConfigureAwait(false);
        IPEndPoint[] known =
        [
            .. gateways.Zip(addresses).Where(pair => pair.Second is not null).Select(pair => new IPEndPoint(pair.Second!, pair.First.Port)),
        ];
        var suspects = Interlocked.Exchange(ref doubted, 0) == 1 && known.Length > 1 ? known : leftOut;
        var answered = await Task.WhenAll(suspects.Select(Answers)).ConfigureAwait(false);
        IPEndPoint[] silent = [.. suspects.Where((_, index) => !answered[index]).Intersect(known)];

        // If none answers, the fault may be this process's own. Closing every connection would lose the answers on their way.
        leftOut = known.Except(silent).Any() ? silent : [];
        return [.. known.Except(leftOut).Select(gateway => gateway.ToGatewayUri())];
    }

    // The kernel accepts connections for a frozen process, so only a handshake shows that it runs.
    private async Task<bool> Answers(IPEndPoint gateway)
    {
        using var limit = new CancellationTokenSource(HandshakeLimit, timers);
        using var socket = new TcpClient(gateway.AddressFamily);
        try
        {
            await socket.ConnectAsync(gateway, limit.Token).ConfigureAwait(false);
            using var tls = new SslStream(socket.GetStream());
            await tls.AuthenticateAsClientAsync(identity.ClientOptions(), limit.Token).ConfigureAwait(false);
            return true;
        }
        catch (Exception error) when (error is OperationCanceledException or SocketException or IOException or AuthenticationException)
        {
            return false;
        }
    }
}
