using System.Net;
using System.Net.Sockets;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>A relay to a port on this machine that can hold back all traffic without closing anything, as a broken network does.</summary>
internal sealed class SilenceableLink : IAsyncDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Task accepting;
    private volatile TaskCompletionSource? silence;

    public SilenceableLink(int target)
    {
        listener.Start();
        accepting = Accept(target);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public void Silence() => silence = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Restore() => silence?.TrySetResult();

    public async ValueTask DisposeAsync()
    {
        Restore();
        listener.Dispose();
        await accepting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task Accept(int target)
    {
        while (true)
        {
            _ = Relay(await listener.AcceptTcpClientAsync(), target);
        }
    }

    private async Task Relay(TcpClient accepted, int target)
    {
        using TcpClient near = accepted,
            far = new() { NoDelay = true };
        near.NoDelay = true;
        await far.ConnectAsync(IPAddress.Loopback, target);
        await Task.WhenAny(Copy(near.GetStream(), far.GetStream()), Copy(far.GetStream(), near.GetStream()));
    }

    private async Task Copy(Stream from, Stream to)
    {
        var buffer = new byte[16 * 1024];
        while (await from.ReadAsync(buffer) is > 0 and var read)
        {
            await (silence?.Task ?? Task.CompletedTask);
            await to.WriteAsync(buffer.AsMemory(0, read));
        }
    }
}
