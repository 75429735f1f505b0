using System.Net;
using RevisionGrid.EndToEnd.Tests.Cluster;

namespace RevisionGrid.Bench.Faults;

/// <summary>Calls either silo, and again after a broken connection, a timeout, 429 or 503. Any other error ends the run.</summary>
internal sealed class Calls(LocalCluster silos, CancellationToken stop)
{
    private long answered;
    private long repeated;

    public long Answered => Interlocked.Read(ref answered);

    public long Repeated => Interlocked.Read(ref repeated);

    public Task<T> Get<T>(string path) => UntilAnswered<T>(path, silo => silo.Get(path));

    public Task<T> Put<T>(string path, string body) => UntilAnswered<T>(path, silo => silo.Put(path, body));

    public Task<T> Post<T>(string path, object? body = null) => UntilAnswered<T>(path, silo => silo.Post(path, body));

    /// <summary>Sends one item by itself, and more as a batch.</summary>
    public async Task<T[]> Send<T>(string path, IReadOnlyList<object> items) =>
        items is [var one] ? [await Post<T>(path, one)] : await Post<T[]>(path, items);

    private async Task<T> UntilAnswered<T>(string path, Func<ApiClient, Task<Reply>> send)
    {
        while (true)
        {
            stop.ThrowIfCancellationRequested();
            var sent = send(silos.Api(Random.Shared.Next(FaultyCluster.Size)));
            await Task.WhenAny(sent).WaitAsync(stop);
            var reply = sent.IsCompletedSuccessfully ? await sent : null;
            if (reply is { Status: not (HttpStatusCode.ServiceUnavailable or HttpStatusCode.TooManyRequests) })
            {
                Assert.True((int)reply.Status < 300 && !reply.Text.Contains("\"error\""), $"{path} gave {(int)reply.Status}: {reply.Text}");
                Interlocked.Increment(ref answered);
                return reply.As<T>();
            }

            Interlocked.Increment(ref repeated);
            await Task.Delay(200, stop);
        }
    }
}
