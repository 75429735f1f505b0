using System.Net;
using System.Net.Sockets;

namespace RevisionGrid.Bench.Faults;

/// <summary>Joins each connection to one port of 127.0.0.1 to a new one to another. Disposing of it closes them all.</summary>
internal sealed class LoopbackProxy : IDisposable
{
    private readonly CancellationTokenSource closing = new();
    private readonly TcpListener listener;

    /// <param name="carry">Is given the client's stream and the server's. Both are closed when it ends.</param>
    public LoopbackProxy(int port, int target, Func<Stream, Stream, Task> carry)
    {
        listener = new(IPAddress.Loopback, port);
        listener.Start();
        _ = Accept(target, carry, closing.Token);
    }

    public static async Task<bool> IsListening(int port)
    {
        using var probe = new TcpClient(AddressFamily.InterNetwork);
        try
        {
            await probe.ConnectAsync(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    public void Dispose()
    {
        closing.Cancel();
        listener.Dispose();
        closing.Dispose();
    }

    private static async Task Join(TcpClient client, int target, Func<Stream, Stream, Task> carry, CancellationToken closing)
    {
        using (client)
        {
            using var server = new TcpClient(AddressFamily.InterNetwork);
            client.NoDelay = server.NoDelay = true;
            await server.ConnectAsync(IPAddress.Loopback, target, closing);
            await carry(client.GetStream(), server.GetStream()).WaitAsync(closing);
        }
    }

    private async Task Accept(int target, Func<Stream, Stream, Task> carry, CancellationToken closing)
    {
        while (true)
        {
            // A connection that breaks is the silo's to notice.
            _ = Join(await listener.AcceptTcpClientAsync(closing), target, carry, closing);
        }
    }
}
