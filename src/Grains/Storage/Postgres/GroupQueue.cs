using System.Threading.Channels;

namespace RevisionGrid.Grains;

/// <summary>Sends to the database together everything that queued up during the previous round trip.</summary>
internal sealed class GroupQueue<TRequest, TAnswer> : IAsyncDisposable
{
    private const int QueueLimit = 25_000;
    private const int GroupRows = 5000;

    private readonly Channel<Job> queue = Channel.CreateBounded<Job>(new BoundedChannelOptions(QueueLimit) { SingleReader = true });
    private readonly Task draining;

    /// <param name="send">Answers a group's requests, in their order.</param>
    public GroupQueue(Func<TRequest[], Task<TAnswer[]>> send) => draining = Task.Run(() => Drain(send));

    public Task<TAnswer> Add(TRequest request, int rows)
    {
        var job = new Job(request, rows);
        return queue.Writer.TryWrite(job)
            ? job.Task
            : Task.FromException<TAnswer>(
                new RevisionGridException(ErrorKind.Unavailable, null, "The database has too much work waiting. Try again shortly.")
            );
    }

    public async ValueTask DisposeAsync()
    {
        queue.Writer.TryComplete();
        await draining;
    }

    private async Task Drain(Func<TRequest[], Task<TAnswer[]>> send)
    {
        var group = new List<Job>();
        while (await queue.Reader.WaitToReadAsync())
        {
            for (var rows = 0; rows < GroupRows && queue.Reader.TryRead(out var job); rows += job.Rows)
            {
                group.Add(job);
            }

            try
            {
                var answers = await send([.. group.Select(job => job.Request)]);
                for (var i = 0; i < answers.Length; i++)
                {
                    group[i].SetResult(answers[i]);
                }
            }
            catch (Exception error)
            {
                group.ForEach(job => job.TrySetException(error));
            }

            group.Clear();
        }
    }

    private sealed class Job(TRequest request, int rows) : TaskCompletionSource<TAnswer>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public TRequest Request => request;

        public int Rows => rows;
    }
}
