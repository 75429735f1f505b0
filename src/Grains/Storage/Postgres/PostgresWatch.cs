using Npgsql;

namespace RevisionGrid.Grains;

/// <summary>Pings the database, so that callers are refused at once while it is away. A silent network would otherwise hold each until its own timeout.</summary>
internal sealed class PostgresWatch : IAsyncDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource closing = new();
    private readonly NpgsqlDataSource source;
    private readonly Task watching;
    private volatile CancellationTokenSource outage = new();

    public PostgresWatch(string connectionString, Action returned)
    {
        var seconds = (int)Patience.TotalSeconds;
        source = NpgsqlDataSource.Create(
            new NpgsqlConnectionStringBuilder(connectionString)
            {
                Timeout = seconds,
                CommandTimeout = seconds,
                CancellationTimeout = -1,
            }
        );
        watching = Task.Run(() => Watch(returned));
    }

    /// <summary>Starts work unless the database is away, and stops waiting for it if it goes away. A write that was given up may still commit.</summary>
    public async Task<T> Guard<T>(Func<Task<T>> work)
    {
        var away = outage.Token;
        try
        {
            away.ThrowIfCancellationRequested();
            return await work().WaitAsync(away).ConfigureAwait(false);
        }
        catch (Exception error)
            when (error is NpgsqlException { IsTransient: true } || (error is OperationCanceledException && away.IsCancellationRequested))
        {
            throw new RevisionGridException(
                ErrorKind.Unavailable,
                null,
                "The database does not answer. The call may or may not have been recorded; repeat it."
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await source.DisposeAsync();
        closing.Dispose();
    }

    private async Task Watch(Action returned)
    {
        while (true)
        {
            await Task.Delay(Interval, closing.Token);

            // One miss may be a connection that a restart left behind, or a pause of this process.
            if (!await Answers() && !await Answers())
            {
                await outage.CancelAsync();
            }
            else if (outage.IsCancellationRequested)
            {
                returned();
                outage = new();
            }
        }
    }

    private async Task<bool> Answers()
    {
        Task ping = Ping().WaitAsync(Patience, closing.Token);
        await ping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        closing.Token.ThrowIfCancellationRequested();
        return ping.IsCompletedSuccessfully;
    }

    private async Task Ping()
    {
        await using var command = source.CreateCommand("select 1");
        await command.ExecuteNonQueryAsync();
    }
}
