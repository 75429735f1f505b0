using Npgsql;

namespace RevisionGrid.Grains;

/// <summary>
/// Pings the database, so that callers are refused at once while it is away or read-only. A silent network would otherwise hold each
/// until its own timeout.
/// </summary>
internal sealed class PostgresWatch : IAsyncDisposable
{
    private const int SecondsForEachHost = 2;
    private const string NoWritableHost = "No host of the database both answers and can write.";

    // The rows spill into a temporary file beside the tables. That needs no privilege, writes no log and leaves nothing to vacuum.
    private static readonly string NeedRoom = $"""
        select set_config('work_mem', '64kB', true), set_config('temp_tablespaces', '', true);
        select count(*) from unnest(array_fill(repeat('x', 1024), array[{WriteObstacles.ProbeBytes / 1024}]))
        """;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource closing = new();
    private readonly NpgsqlDataSource source;
    private readonly Action dropConnections;
    private readonly TimeProvider timers;
    private readonly WriteObstacles obstacles;
    private readonly TimeSpan patience;
    private readonly string silent;
    private readonly Task watching;
    private volatile CancellationTokenSource outage = new();
    private volatile string outageCause = WriteObstacles.Silent;

    public PostgresWatch(string connectionString, int hosts, Action dropConnections, TimeProvider timers)
    {
        (this.dropConnections, this.timers, obstacles) = (dropConnections, timers, new(timers));
        patience = TimeSpan.FromSeconds(SecondsForEachHost * hosts);
        silent = hosts == 1 ? WriteObstacles.Silent : NoWritableHost;
        source = NpgsqlDataSource.Create(
            new NpgsqlConnectionStringBuilder(connectionString)
            {
                Timeout = SecondsForEachHost,
                CommandTimeout = SecondsForEachHost,
                CancellationTimeout = -1,
            }
        );
        watching = Task.Run(Watch);
    }

    /// <summary>
    /// Starts work unless the database is away, and stops waiting for it if it goes away. A write that was given up may still commit.
    /// </summary>
    public async Task<T> Guard<T>(Func<Task<T>> work)
    {
        var away = outage.Token;
        try
        {
            away.ThrowIfCancellationRequested();
            return await work().WaitAsync(away).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (away.IsCancellationRequested)
        {
            throw WriteObstacles.Refusal(outageCause);
        }
        catch (PostgresException error) when (error.SqlState is PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            // The address may lead to the primary again, while pooled connections stay with the standby.
            dropConnections();
            throw WriteObstacles.Refusal(WriteObstacles.ReadOnly);
        }
        catch (PostgresException error) when (error.SqlState is PostgresErrorCodes.DiskFull or PostgresErrorCodes.IoError)
        {
            throw obstacles.Note(error.SqlState is PostgresErrorCodes.DiskFull ? WriteObstacles.Full : WriteObstacles.Failing);
        }
        catch (NpgsqlException error) when (error.IsTransient || (error is not PostgresException && silent is NoWritableHost))
        {
            throw WriteObstacles.Refusal(silent);
        }
    }

    /// <inheritdoc cref="Database.WriteObstacle"/>
    public async Task<string?> WriteObstacle() =>
        outage.IsCancellationRequested ? outageCause : obstacles.Recent ?? await Ask(Ping) ?? await Ask(FindRoom);

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await source.DisposeAsync();
        closing.Dispose();
    }

    private async Task Watch()
    {
        while (true)
        {
            await Task.Delay(Interval, timers, closing.Token);

            // One miss may be a connection that a restart left behind, or a pause of this process.
            var first = await Ask(Ping);
            if (first is not null && await Ask(Ping) is { } cause)
            {
                outageCause = cause;
                await outage.CancelAsync();
            }
            else if (outage.IsCancellationRequested)
            {
                dropConnections();
                outage = new();
            }
            else if (first is not null)
            {
                dropConnections();
            }
        }
    }

    private async Task<string?> Ask(Func<Task<string?>> question)
    {
        var answer = question().WaitAsync(patience, timers, closing.Token);
        await ((Task)answer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        closing.Token.ThrowIfCancellationRequested();
        return answer.IsCompletedSuccessfully ? await answer : silent;
    }

    private async Task<string?> Ping()
    {
        await using var command = source.CreateCommand("select current_setting('transaction_read_only')");
        if (await command.ExecuteScalarAsync() is "off")
        {
            return null;
        }

        // Only a new connection can find that the address leads elsewhere now.
        source.Clear();
        return WriteObstacles.ReadOnly;
    }

    private async Task<string?> FindRoom()
    {
        try
        {
            await using var command = source.CreateCommand(NeedRoom);
            await command.ExecuteNonQueryAsync();
            return null;
        }
        catch (PostgresException error)
        {
            return error.SqlState switch
            {
                PostgresErrorCodes.DiskFull => WriteObstacles.Full,

                // The operator's temp_file_limit says nothing of the disk.
                PostgresErrorCodes.ConfigurationLimitExceeded => null,
                _ => WriteObstacles.Failing,
            };
        }
    }
}
