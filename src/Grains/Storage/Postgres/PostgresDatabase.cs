using System.Data.Common;
using Dapper;
using DbUp;
using Npgsql;

namespace RevisionGrid.Grains;

/// <summary>The database that the silos of a cluster share.</summary>
internal sealed class PostgresDatabase : Database
{
    private const int Lanes = 3;
    private const int FewRows = 16;
    private const int DeadlockAttempts = 3;
    private const long MigrationLock = 0x5265_7647_7269_64;

    private readonly NpgsqlDataSource general;
    private readonly NpgsqlDataSource cases;
    private readonly PostgresWatch watch;
    private readonly GroupQueue<SiteWrite, bool>[] appends;
    private readonly GroupQueue<CaseSearch, List<CaseRow>>[] searches;
    private readonly GroupQueue<EntrySearch, List<LinkedRow>>[] entrySearches;
    private int disposed;

    private PostgresDatabase(PostgresAddress address, string synchronousCommit, bool hasPooler, TimeProvider timers)
    {
        // An acknowledged case must survive a power cut, and a frozen silo must not keep its locks for long.
        string[] session = [$"synchronous_commit={synchronousCommit}", "idle_in_transaction_session_timeout=5s", "jit=off"];
        general = PostgresSessions.Pool(address.Pool("general", address.PoolSize), session);

        // A plan made while the tables are small would go on scanning them as they grow.
        cases = PostgresSessions.Pool(
            address.Pool("cases", 3 * Lanes),
            [.. session, "enable_seqscan=off", "enable_hashjoin=off", "enable_mergejoin=off", "plan_cache_mode=force_generic_plan"]
        );

        // Orleans opens these itself, so behind a pooler they keep the server's settings. They hold no case and no open transaction.
        var atStartup = hasPooler ? [] : session;
        ConnectionString = address.Pool("snapshots", 4, atStartup);
        MembershipConnectionString = address.Pool("membership", 2, atStartup);
        watch = new PostgresWatch(address.Pool("watch", 2), address.Hosts, ClearPools, timers);
        appends = InLanes<SiteWrite, bool>(PostgresCases.Append);
        searches = InLanes<CaseSearch, List<CaseRow>>(PostgresCases.Find);
        entrySearches = InLanes<EntrySearch, List<LinkedRow>>(PostgresCases.Find);
    }

    public override string Invariant => "Npgsql";

    public override string ConnectionString { get; }

    public string MembershipConnectionString { get; }

    /// <summary>Connects, and brings the tables up to date. Processes that start together take turns.</summary>
    public static PostgresDatabase Open(string connectionString, TimeProvider? timers = null)
    {
        var address = PostgresAddress.Parse(connectionString);
        var unpooled = address.Pool("migrations", 0);
        try
        {
            using var connection = new NpgsqlConnection(unpooled);
            connection.Open();
            var hasPooler = PostgresSessions.CheckPooler(connection, unpooled);
            var (schema, encoding, synchronousCommit) = connection.QuerySingle<(string?, string, string)>(
                "select current_schema(), current_setting('server_encoding'), current_setting('synchronous_commit')"
            );
            if (encoding != "UTF8" || schema is null)
            {
                throw RevisionGridException.Invalid(
                    "database",
                    $"The database {address} must have the encoding UTF8, and a schema on its search path."
                );
            }

            // The lock ends with the transaction. A session's lock would outlive this connection behind a pooler.
            using var turn = connection.BeginTransaction();
            connection.Execute("set local idle_in_transaction_session_timeout = 0");
            connection.Execute("select pg_advisory_xact_lock(@MigrationLock)", new { MigrationLock }, commandTimeout: 600);
            Schema.Migrate(DeployChanges.To.PostgresqlDatabase(unpooled).JournalToPostgresqlTable(schema, Schema.VersionTable), "Postgres");
            return new PostgresDatabase(
                address,
                synchronousCommit == "off" ? "on" : synchronousCommit,
                hasPooler,
                timers ?? TimeProvider.System
            );
        }
        catch (Exception error)
            when ((error as NpgsqlException ?? error.InnerException) is NpgsqlException || error is System.Net.Sockets.SocketException)
        {
            var hasNoHost = address.Hosts > 1 && error is NpgsqlException and not PostgresException;
            var mayPass = hasNoHost || error is NpgsqlException { IsTransient: true } or System.Net.Sockets.SocketException;
            var cause = hasNoHost ? $"No host both answers and can write. {error.InnerException?.Message}".TrimEnd() : error.Message;
            throw new RevisionGridException(
                mayPass ? ErrorKind.Unavailable : ErrorKind.Invalid,
                "database",
                $"The database {address} cannot be used: {cause}"
            );
        }
    }

    public override Task<T> Read<T>(Func<DbConnection, Task<T>> read) => Use(general, read);

    public override Task<T> Write<T>(Func<DbConnection, Task<T>> write) => Use(general, async connection =>
        {
            await using var transaction = await connection.BeginTransactionAsync();
            var result = await write(connection);
            await transaction.CommitAsync();
            return result;
        });

    public override async Task Append(SiteWrite write)
    {
        if (
            !await (
                write.Extras.Count == 0
                    ? appends[Lane(write.Site, write.Cases.Count)].Add(write, write.Cases.Count + 1)
                    : AppendAlone(write)
            ).ConfigureAwait(false)
        )
        {
            throw new FencedException();
        }
    }

    public override ValueTask<List<CaseRow>> FindCases(long site, IReadOnlyCollection<string> ids) =>
        ids.Count == 0 ? new([]) : new(searches[Lane(site, ids.Count)].Add(new(site, ids), ids.Count));

    public override ValueTask<List<LinkedRow>> FindEntries(long site, long[] sequences) =>
        new(entrySearches[Lane(site, sequences.Length)].Add(new(site, sequences), sequences.Length));

    public override Task WriteState(Func<Task> write) =>
        watch.Guard(async () =>
        {
            await write();
            return true;
        });

    public override Task<string?> WriteObstacle() => watch.WriteObstacle();

    public override async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 0)
        {
            ClearPools();
            foreach (var owned in (IAsyncDisposable[])[.. appends, .. searches, .. entrySearches, watch, cases, general])
            {
                await owned.DisposeAsync();
            }
        }
    }

    // Single cases have a lane to themselves, so that a clinician's prediction does not wait behind a nightly batch.
    private static long Lane(long site, int rows) => rows <= FewRows ? 0 : 1 + (site % (Lanes - 1));

    private GroupQueue<TRequest, TAnswer>[] InLanes<TRequest, TAnswer>(Func<NpgsqlConnection, TRequest[], Task<TAnswer[]>> send) =>
        [
            .. Enumerable
                .Range(0, Lanes)
                .Select(_ => new GroupQueue<TRequest, TAnswer>(group => Use(cases, connection => send(connection, group)))),
        ];

    // Extras can fail or wait for a tenant's audit, which must not hold up other sites' writes.
    private Task<bool> AppendAlone(SiteWrite write) =>
        Write(async connection =>
        {
            var written = (await PostgresCases.Append((NpgsqlConnection)connection, [write]))[0];
            foreach (var extra in written ? write.Extras : [])
            {
                await extra(connection);
            }

            return written;
        });

    // The work leaves the calling grain's scheduler, so that a transaction never waits for a turn.
    private Task<T> Use<T>(NpgsqlDataSource source, Func<NpgsqlConnection, Task<T>> work) =>
        watch.Guard(() =>
            Task.Run(async () =>
            {
                for (var attempt = 1; ; attempt++)
                {
                    try
                    {
                        await using var connection = await source.OpenConnectionAsync();
                        return await work(connection);
                    }
                    catch (PostgresException error)
                        when (error.SqlState is PostgresErrorCodes.DeadlockDetected && attempt < DeadlockAttempts)
                    {
                        // The server undid all of it, to let a rival through.
                    }
                }
            })
        );

    private void ClearPools()
    {
        general.Clear();
        cases.Clear();
        foreach (var orleans in new[] { ConnectionString, MembershipConnectionString })
        {
            using var connection = new NpgsqlConnection(orleans);
            NpgsqlConnection.ClearPool(connection);
        }
    }
}
