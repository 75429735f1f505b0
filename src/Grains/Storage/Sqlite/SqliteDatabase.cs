using System.Collections.Concurrent;
using System.Data.Common;
using Dapper;
using DbUp;
using DbUp.Sqlite.Helpers;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace RevisionGrid.Grains;

/// <summary>The embedded database: one file in a data folder.</summary>
internal sealed class SqliteDatabase : Database
{
    public const string FileName = "revisiongrid.db";

    private const long QuickToRewriteBytes = 128 << 20;

    private readonly ConcurrentBag<SqliteFinder> finders = [];
    private readonly SqliteWriter writer;
    private readonly WriteObstacles obstacles;
    private readonly string folder;
    private readonly string unpooled;
    private readonly IDisposable? claim;
    private int disposed;

    // Counting its memory makes SQLite take one lock, shared by all connections, for every allocation.
    static SqliteDatabase()
    {
        Batteries_V2.Init();
        raw.sqlite3_config(raw.SQLITE_CONFIG_MEMSTATUS, 0);
    }

    private SqliteDatabase(string folder, IDisposable? claim, TimeProvider timers)
    {
        (this.folder, this.claim, obstacles) = (folder, claim, new(timers));

        // Only migrating may create the file. A read that outlives the silo would otherwise leave an empty one in a folder being removed.
        var settings = new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder, FileName), Mode = SqliteOpenMode.ReadWrite };
        ConnectionString = settings.ToString();
        settings.Pooling = false;
        unpooled = settings.ToString();
        settings.Mode = SqliteOpenMode.ReadWriteCreate;

        using (DataFolder.WaitForMigrations(folder))
        {
            using var connection = new SqliteConnection(settings.ToString());
            connection.Open();

            // On macOS a plain sync leaves the data in the drive's cache.
            connection.Execute("pragma fullfsync = on");
            using var shared = new SharedConnection(connection);
            Schema.Migrate(DeployChanges.To.SqliteDatabase(shared).JournalToSqliteTable(Schema.VersionTable), "Sqlite");
            connection.Execute("pragma journal_mode = wal");
        }

        writer = new SqliteWriter(unpooled);
    }

    // Orleans loads Microsoft.Data.Sqlite under this name.
    public override string Invariant => "System.Data.SQLite";

    public override string ConnectionString { get; }

    /// <summary>Opens the folder for a silo, which has it to itself until disposed.</summary>
    public static SqliteDatabase OpenToServe(string folder, TimeProvider? timers = null)
    {
        folder = DataFolder.Create(folder);
        var claim = DataFolder.Claim(folder);
        try
        {
            return new SqliteDatabase(folder, claim, timers ?? TimeProvider.System);
        }
        catch
        {
            claim.Dispose();
            throw;
        }
    }

    /// <summary>Opens the folder for a command that runs no grains, whether or not a silo is serving it.</summary>
    public static SqliteDatabase Open(string folder) => new(DataFolder.Create(folder), null, TimeProvider.System);

    // SQLite's asynchronous calls block, so they are kept off the calling grain's turn.
    public override Task<T> Read<T>(Func<DbConnection, Task<T>> read) =>
        Task.Run(async () =>
        {
            ObjectDisposedException.ThrowIf(disposed == 1, this);
            await using var connection = new SqliteConnection(ConnectionString);
            connection.Open();
            return await read(connection);
        });

    public override async Task<T> Write<T>(Func<DbConnection, Task<T>> write)
    {
        T result = default!;
        await Explained(writer.Write(async connection => result = await write(connection)));
        return result;
    }

    public override Task Append(SiteWrite write) => Explained(writer.Append(write));

    public override Task WriteState(Func<Task> write) => Explained(writer.Between(write));

    public override Task Scrub(bool isRequired) =>
        Explained(writer.Scrub(rewrite: isRequired || new FileInfo(Path.Combine(folder, FileName)).Length < QuickToRewriteBytes));

    public override async Task<string?> WriteObstacle()
    {
        // Taking the write lock shows that the writer runs, but needs no room.
        var locking = base.WriteObstacle();
        await ((Task)locking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return obstacles.Recent ?? await locking ?? FindRoom();
    }

    public override ValueTask<List<CaseRow>> FindCases(long site, IReadOnlyCollection<string> ids) =>
        new(Find((site, ids), static (finder, wanted) => finder.Cases(wanted.site, wanted.ids)));

    public override ValueTask<List<LinkedRow>> FindEntries(long site, long[] sequences) =>
        new(Find((site, sequences), static (finder, wanted) => finder.Entries(wanted.site, wanted.sequences)));

    public override ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 0)
        {
            while (finders.TryTake(out var finder))
            {
                finder.Dispose();
            }

            using var pooled = new SqliteConnection(ConnectionString);
            SqliteConnection.ClearPool(pooled);
            writer.Dispose();
            claim?.Dispose();
        }

        return ValueTask.CompletedTask;
    }

    private TFound Find<TWanted, TFound>(TWanted wanted, Func<SqliteFinder, TWanted, TFound> find)
    {
        var finder = finders.TryTake(out var idle) ? idle : new SqliteFinder(unpooled);
        try
        {
            return find(finder, wanted);
        }
        finally
        {
            finders.Add(finder);
        }
    }

    private async Task Explained(Task write)
    {
        try
        {
            await write.ConfigureAwait(false);
        }
        catch (SqliteException error) when (ObstacleOf(error) is { } cause)
        {
            throw obstacles.Note(cause);
        }
    }

    private static string? ObstacleOf(SqliteException error) =>
        (error.SqliteErrorCode & 0xFF) switch
        {
            raw.SQLITE_FULL => WriteObstacles.Full,
            raw.SQLITE_IOERR => WriteObstacles.Failing,
            raw.SQLITE_READONLY => WriteObstacles.ReadOnly,
            _ => null,
        };

    // Reserving the room writes none of it.
    private string? FindRoom()
    {
        try
        {
            var path = Path.Combine(folder, "room.probe");
            using var probe = File.OpenHandle(
                path,
                FileMode.Create,
                FileAccess.Write,
                options: FileOptions.DeleteOnClose,
                preallocationSize: WriteObstacles.ProbeBytes
            );
            RandomAccess.Write(probe, [0], 0);
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new DriveInfo(folder).AvailableFreeSpace < WriteObstacles.ProbeBytes ? WriteObstacles.Full : WriteObstacles.Failing;
        }
    }
}
