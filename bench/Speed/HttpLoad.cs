using System.Diagnostics;
using System.Globalization;
using System.Net.Sockets;
using System.Text;

namespace RevisionGrid.Bench.Speed;

internal sealed record LoadResult(double PerSecond, double MedianMs, double P99Ms, double WorstMs);

/// <summary>
/// Single predictions from connections that each wait for an answer. It writes to sockets itself, to leave the cores to the server.
/// </summary>
internal static class HttpLoad
{
    private static long sent;

    /// <summary>
    /// Ids are scattered, as pseudonyms are, and not in the order that suits an index. New cases of the load have positive numbers.
    /// </summary>
    public static string ScatteredId(long number) => $"{number * 6364136223846793005:x16}";

    /// <param name="repeat">Whether to send each site the same case again and again, which is looked up but not written.</param>
    public static async Task<LoadResult> Run(
        Uri url,
        string key,
        string model,
        int sites,
        TimeSpan duration,
        int connections = 64,
        bool repeat = false
    )
    {
        var head =
            $"POST /api/v1/models/{model}/predictions HTTP/1.1\r\nHost: {url.Authority}\r\nAuthorization: "
            + $"Bearer {key}\r\nContent-Type: application/json\r\nContent-Length: ";
        var clock = Stopwatch.StartNew();
        var waits = (await Task.WhenAll(Enumerable.Range(0, connections).Select(_ => Connection())))
            .SelectMany(wait => wait)
            .Order()
            .ToList();
        return new(waits.Count / clock.Elapsed.TotalSeconds, waits[waits.Count / 2], waits[(int)(waits.Count * 0.99)], waits[^1]);

        async Task<List<double>> Connection()
        {
            using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            await socket.ConnectAsync(url.Host, url.Port);
            var (buffer, milliseconds) = (new byte[4096], new List<double>());
            while (clock.Elapsed < duration)
            {
                var number = repeat ? (Interlocked.Increment(ref sent) % sites) - sites : Interlocked.Increment(ref sent);
                var body = string.Create(
                    CultureInfo.InvariantCulture,
                    $$"""{"site":"Hospital {{Math.Abs(number % sites)}}","id":"{{ScatteredId(number)}}","score":0.{{100 + Math.Abs(number % 300)}}}"""
                );
                var start = Stopwatch.GetTimestamp();
                await socket.SendAsync(buffer.AsMemory(0, Encoding.ASCII.GetBytes($"{head}{body.Length}\r\n\r\n{body}", buffer)));
                await Receive(socket, buffer);
                milliseconds.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }

            return milliseconds;
        }
    }

    // Both servers answer with one JSON object, chunked or not.
    private static async Task Receive(Socket socket, byte[] buffer)
    {
        var length = 0;
        do
        {
            length += await socket.ReceiveAsync(buffer.AsMemory(length)) is > 0 and var read
                ? read
                : throw new IOException("The server closed the connection.");
        } while (
            !buffer.AsSpan(0, length).EndsWith("\r\n0\r\n\r\n"u8)
            && (buffer[length - 1] != '}' || buffer.AsSpan(0, length).IndexOf("chunked"u8) >= 0)
        );

        if (!buffer.AsSpan().StartsWith("HTTP/1.1 200"u8))
        {
            throw new InvalidOperationException(Encoding.UTF8.GetString(buffer, 0, length));
        }
    }
}
