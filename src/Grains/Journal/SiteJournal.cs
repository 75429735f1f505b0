using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>The last entry of a row, and that row's hash.</summary>
internal sealed record JournalHead(long Sequence, byte[] Hash);

/// <summary>Reads one site's committed journal, a page at a time. A reader gets no row whose hash it cannot follow.</summary>
internal sealed class SiteJournal(Database database, long site, GrainKey key)
{
    /// <summary>A condition that holds if the journal of <c>@site</c> ends with the row whose hash is <c>@Hash</c>.</summary>
    public const string EndsWithHash = "(select hash from journal where site = @site order by sequence desc limit 1) = @Hash";

    private const int PageBytes = 1 << 20;

    // A row of release 0.1.0 holds a whole batch, which can be megabytes.
    private const int EntriesAtOnce = 250;

    public Database Database => database;
    public long Site => site;
    public GrainKey Key => key;

    private JournalHead Start => new(0, JournalRow.FirstHash(key));

    /// <summary>Fails a transaction unless the journal ends at this head.</summary>
    public static async Task Fence(DbConnection connection, long site, JournalHead head)
    {
        var condition = head.Sequence == 0 ? "not exists (select 1 from journal where site = @site)" : EndsWithHash;
        if (
            await connection.ExecuteScalarAsync<long>(
                $"select count(*) from sites where id = @site and {condition}",
                new { site, head.Hash }
            ) == 0
        )
        {
            throw new FencedException();
        }
    }

    /// <summary>Whether the journal, as far as that entry, is the one that this head was taken from.</summary>
    public async Task<bool> Holds(JournalHead head) => (await HashThrough(head.Sequence)).AsSpan().SequenceEqual(head.Hash);

    /// <summary>The rows that start after an entry, in order. The entry must be the last of its row.</summary>
    /// <exception cref="JournalDamagedException">The chain breaks.</exception>
    public async IAsyncEnumerable<JournalRow> After(long sequence)
    {
        var hash = await HashThrough(sequence);
        await foreach (var row in Unchecked(sequence))
        {
            if (row.Sequence != sequence + 1 || !row.Follows(hash))
            {
                throw new JournalDamagedException(sequence + 1, key.Site);
            }

            (sequence, hash) = (row.Last, row.Hash);
            yield return row;
        }
    }

    public IAsyncEnumerable<JournalRow> Unchecked(long after) =>
        Pages(
            "select sequence, hash, entries from journal where site = @site and sequence > @sequence order by sequence limit @rows",
            after
        );

    /// <exception cref="JournalDamagedException">The chain breaks.</exception>
    public async IAsyncEnumerable<JournalRow> Backwards()
    {
        const string Sql =
            "select sequence, hash, entries from journal where site = @site and sequence < @sequence order by sequence desc limit @rows";
        JournalRow Checked(JournalRow row, byte[] previous) =>
            row.Follows(previous) ? row : throw new JournalDamagedException(row.Sequence, key.Site);

        JournalRow? later = null;
        await foreach (var row in Pages(Sql, long.MaxValue))
        {
            if (later is not null)
            {
                yield return Checked(later, row.Hash);
            }

            later = row;
        }

        if (later is not null)
        {
            yield return Checked(later, Start.Hash);
        }
    }

    /// <summary>The cases that were predicted at these entries. Leaves out any whose row is missing or does not follow its hash.</summary>
    public async ValueTask<Dictionary<long, ServedCase>> CasesAt(HashSet<long> sequences)
    {
        var cases = new Dictionary<long, ServedCase>(sequences.Count);
        foreach (var some in sequences.Order().Chunk(EntriesAtOnce))
        {
            foreach (var (row, previous) in await database.FindEntries(site, some))
            {
                var entries = row.Follows(previous ?? Start.Hash) ? row.Entries() : [];
                foreach (var (sequence, entry) in entries.TakeWhile(item => item.Sequence <= some[^1]))
                {
                    if (entry is Predicted predicted && sequences.Contains(sequence))
                    {
                        cases[sequence] = predicted.Case;
                    }
                }
            }
        }

        return cases;
    }

    /// <summary>The latest entries of one kind, oldest first.</summary>
    public async Task<List<T>> Latest<T>(int count, Func<T, bool>? isWanted = null)
        where T : Entry
    {
        var found = new List<T>();
        await foreach (var row in Backwards())
        {
            found.AddRange(row.Entries().Select(item => item.Entry).OfType<T>().Where(isWanted ?? (_ => true)).Reverse());
            if (found.Count >= count)
            {
                break;
            }
        }

        return [.. found.Take(count).Reverse()];
    }

    /// <summary>The last entry, given one that ends a row. It checks nothing.</summary>
    public async Task<long> End(long known) => (await Unchecked(known).LastOrDefaultAsync())?.LastIfReadable ?? known;

    /// <summary>Where the journal ends, or the last whole commit before its chain breaks.</summary>
    public async Task<JournalHead> LastGood()
    {
        var head = Start;
        try
        {
            await foreach (var row in After(0))
            {
                head = row.EndsCommit ? new(row.Last, row.Hash) : head;
            }
        }
        catch (JournalDamagedException)
        {
            // The head is at the commit before.
        }

        return head;
    }

    private async Task<byte[]> HashThrough(long sequence)
    {
        const string Sql = "select hash from journal where site = @site and sequence <= @sequence order by sequence desc limit 1";
        var stored =
            sequence == 0
                ? null
                : await database.Read(connection => connection.QuerySingleOrDefaultAsync<byte[]>(Sql, new { site, sequence }));
        return stored ?? Start.Hash;
    }

    // A row holds one entry or thousands, so each page is sized by the rows of the one before.
    private async IAsyncEnumerable<JournalRow> Pages(string sql, long sequence)
    {
        var rows = 8;
        while (true)
        {
            var page = await database.Read(async connection =>
                (
                    await connection.QueryAsync<(long Sequence, byte[] Hash, byte[] Entries)>(
                        sql,
                        new
                        {
                            site,
                            sequence,
                            rows,
                        }
                    )
                ).AsList()
            );
            foreach (var row in page)
            {
                yield return new JournalRow(row.Sequence, row.Hash, row.Entries);
            }

            if (page.Count < rows)
            {
                yield break;
            }

            sequence = page[^1].Sequence;
            rows = Math.Clamp(PageBytes / (page.Max(row => row.Entries.Length) + 1), 2, Math.Min(rows * 4, 512));
        }
    }
}
