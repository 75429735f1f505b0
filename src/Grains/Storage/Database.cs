using System.Data.Common;

namespace RevisionGrid.Grains;

/// <summary>
/// The database. Statements passed to <see cref="Read"/> and <see cref="Write"/> must run on SQLite and PostgreSQL alike.
/// </summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>The name by which Orleans's AdoNet providers know this database.</summary>
    public abstract string Invariant { get; }

    public abstract string ConnectionString { get; }

    public abstract Task<T> Read<T>(Func<DbConnection, Task<T>> read);

    /// <summary>Runs in a transaction, and returns once it is committed. If it throws, it changes nothing.</summary>
    public abstract Task<T> Write<T>(Func<DbConnection, Task<T>> write);

    public Task Write(Func<DbConnection, Task> write) =>
        Write(async connection =>
        {
            await write(connection);
            return true;
        });

    /// <summary>Commits all of a site's write or none of it, in a commit shared with other sites.</summary>
    /// <exception cref="FencedException">Another activation has written that sequence number.</exception>
    public abstract Task Append(SiteWrite write);

    /// <summary>The rows of those ids that the site has, in any order.</summary>
    public abstract ValueTask<List<CaseRow>> FindCases(long site, IReadOnlyCollection<string> ids);

    /// <summary>For each of these entries, in rising order, the last journal row that starts at or before it. No row comes twice.</summary>
    public abstract ValueTask<List<LinkedRow>> FindEntries(long site, long[] sequences);

    /// <summary>Runs a write that Orleans makes on a connection of its own.</summary>
    public abstract Task WriteState(Func<Task> write);

    /// <summary>Why a write would fail now, as a sentence, or null. It is cheap enough to ask every second, and stores nothing.</summary>
    public virtual Task<string?> WriteObstacle() => Write(_ => Task.FromResult<string?>(null));

    /// <summary>Clears what removed rows have left in free space. A server does that in its own time.</summary>
    /// <param name="isRequired">Whether to do so even if writes have to wait for long.</param>
    public virtual Task Scrub(bool isRequired) => Task.CompletedTask;

    public abstract ValueTask DisposeAsync();
}

internal sealed class FencedException() : Exception("Another activation of this site has written to its journal.");
