using System.Collections.Concurrent;
using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace RevisionGrid.Grains;

/// <summary>SQLite's one writer: a thread that commits together everything that queued up during the previous commit.</summary>
internal sealed class SqliteWriter : IDisposable
{
    private const int QueueLimit = 50_000;
    private const int GroupLimit = 1000;

    private readonly BlockingCollection<Job> queue = new(QueueLimit);
    private readonly SqliteConnection connection;
    private readonly SqliteStatement appendEntries;
    private readonly SqliteStatement putCase;
    private readonly SqliteStatement putEpisode;
    private readonly SqliteStatement markBehind;
    private readonly SqliteStatement begin;
    private readonly SqliteStatement commit;
    private readonly Thread thread;

    public SqliteWriter(string connectionString)
    {
        connection = new SqliteConnection(connectionString);
        connection.Open();

        // FULL syncs the log at each commit, so that an acknowledged case survives a power cut too.
        // On macOS only a full sync reaches the disk.
        // A long log (128 MB) lets a checkpoint copy a page once for many changes to it.
        connection.Execute(
            """
            pragma synchronous = full; pragma fullfsync = on;
            pragma cache_size = -16384; pragma wal_autocheckpoint = 32000; pragma temp_store = memory;
            pragma secure_delete = on
            """
        );
        appendEntries = new(
            connection,
            """
            insert into journal (site, sequence, hash, entries) select ?1, ?2, ?3, ?4
            where ?5 is (select hash from journal where site = ?1 order by sequence desc limit 1) on conflict do nothing
            """
        );
        putCase = new(
            connection,
            """
            insert into cases (site, id, time, sequence, due, record, episode) values (?, ?, ?, ?, ?, ?, ?)
            on conflict (site, id) do update set due = excluded.due, record = excluded.record
            """
        );
        putEpisode = new(connection, "replace into episodes (site, name, time, sequence, record) values (?, ?, ?, ?, ?)");
        markBehind = new(connection, "update sites set behind = 1, wake_at = ? where id = ?");
        begin = new(connection, "begin immediate");
        commit = new(connection, "commit");
        thread = new Thread(Drain) { IsBackground = true, Name = "SQLite writer" };
        thread.Start();
    }

    public Task Append(SiteWrite write) => Enqueue(new Job(write, null, null));

    public Task Write(Func<DbConnection, Task> write) => Enqueue(new Job(null, write, null));

    /// <summary>Runs between commits. Two connections that contend for SQLite's lock back off for long enough to stall the silo.</summary>
    public Task Between(Func<Task> write) => Enqueue(new Job(null, null, write));

    /// <summary>Empties the log, which holds earlier states of pages.</summary>
    /// <param name="rewrite">
    /// Whether to write the whole file anew first. A deleted row is overwritten with zeros, but rows that were moved between pages, and
    /// any that release 0.1.0 replaced, leave copies that nothing else removes.
    /// </param>
    public Task Scrub(bool rewrite) =>
        Between(() =>
        {
            try
            {
                connection.Execute($"pragma busy_timeout = 5000; pragma temp_store = file; {(rewrite ? "vacuum" : "")}");
                return connection.ExecuteScalar<long>("pragma wal_checkpoint(truncate)") == 0
                    ? Task.CompletedTask
                    : throw new IOException("A reader kept the database's log from being emptied.");
            }
            finally
            {
                connection.Execute("pragma busy_timeout = 0; pragma temp_store = memory");
            }
        });

    public void Dispose()
    {
        queue.CompleteAdding();
        thread.Join();
        foreach (var owned in new IDisposable[] { appendEntries, putCase, putEpisode, markBehind, begin, commit, connection, queue })
        {
            owned.Dispose();
        }
    }

    private Task Enqueue(Job job) =>
        queue.TryAdd(job)
            ? job.Task
            : Task.FromException(
                new RevisionGridException(ErrorKind.Unavailable, null, "The database has too many writes waiting. Try again shortly.")
            );

    private void Drain()
    {
        var group = new List<Job>();
        foreach (var first in queue.GetConsumingEnumerable())
        {
            group.Add(first);
            while (group[^1].Outside is null && group.Count < GroupLimit && queue.TryTake(out var next))
            {
                group.Add(next);
            }

            var outside = group[^1].Outside is null ? null : group[^1];
            if (outside is not null)
            {
                group.RemoveAt(group.Count - 1);
            }

            Commit(group);
            group.ForEach(job => job.Finish());
            group.Clear();
            if (outside is not null)
            {
                outside.Error = Attempt(() => outside.Outside!().GetAwaiter().GetResult());
                outside.Finish();
            }
        }
    }

    private void Commit(List<Job> group)
    {
        if (group.Count == 0)
        {
            return;
        }

        var failure = Attempt(() =>
        {
            begin.Run();
            group.ForEach(Run);
            commit.Run();
        });
        if (failure is not null)
        {
            // SQLite has already rolled back after some errors, and then refuses to do so again.
            Attempt(() => connection.Execute("rollback"));
            group.ForEach(job => job.Error = failure);
        }
    }

    private void Run(Job job)
    {
        if (job.Site is { Extras.Count: 0 } plain)
        {
            job.Error = TryAppend(plain) ? null : new FencedException();
            return;
        }

        // These may refuse halfway, which must not undo the rest of the group.
        connection.Execute("savepoint job");
        job.Error = Attempt(() => (job.Site is { } site ? AppendWithExtras(site) : job.Inside!(connection)).GetAwaiter().GetResult());
        connection.Execute(job.Error is null ? "release job" : "rollback to job; release job");
    }

    private async Task AppendWithExtras(SiteWrite write)
    {
        if (!TryAppend(write))
        {
            throw new FencedException();
        }

        foreach (var extra in write.Extras)
        {
            await extra(connection);
        }
    }

    private bool TryAppend(SiteWrite write)
    {
        // Only the first row can be refused: each of the others follows one that this transaction has just written.
        var previous = write.PreviousHash is [] ? null : write.PreviousHash;
        foreach (var row in write.Rows)
        {
            appendEntries.Bind(write.Site).Bind(row.Sequence).Bind(row.Hash).Bind(row.Bytes).Bind(previous).Run();
            if (raw.sqlite3_changes(connection.Handle) == 0)
            {
                return false;
            }

            previous = row.Hash;
        }

        foreach (var row in write.Cases)
        {
            putCase.Bind(write.Site).Bind(row.Id).Bind(row.Time).Bind(row.Sequence).Bind(row.Due).Bind(row.Record).Bind(row.Episode).Run();
        }

        foreach (var row in write.Episodes)
        {
            putEpisode.Bind(write.Site).Bind(row.Key).Bind(row.Time).Bind(row.Sequence).Bind(row.Record).Run();
        }

        if (write.WakeAt is not null)
        {
            markBehind.Bind(write.WakeAt).Bind(write.Site).Run();
        }

        return true;
    }

    private static Exception? Attempt(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }

    private sealed class Job(SiteWrite? site, Func<DbConnection, Task>? inside, Func<Task>? outside)
        : TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public SiteWrite? Site => site;

        public Func<DbConnection, Task>? Inside => inside;

        public Func<Task>? Outside => outside;

        public Exception? Error { get; set; }

        public void Finish()
        {
            if (Error is null)
            {
                SetResult();
            }
            else
            {
                SetException(Error);
            }
        }
    }
}
