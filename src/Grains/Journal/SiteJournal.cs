using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Reads one site's committed journal, a page at a time.</summary>
internal sealed class SiteJournal(Database database, long site)
{
    private const int PageBytes = 1 << 20;

    /// <summary>The rows that start after an entry, in order. The entry must be the last of its row.</summary>
    public IAsyncEnumerable<JournalRow> After(long sequence) =>
        Pages(
            "select sequence, hash, entries from journal where site = @site and sequence > @sequence order by sequence limit @rows",
            sequence
        );

    /// <summary>The latest entries of one kind, oldest first.</summary>
    public async Task<List<T>> Latest<T>(int count)
        where T : Entry
    {
        var found = new List<T>();
        await foreach (var row in Backwards())
        {
            found.AddRange(row.Entries().Select(item => item.Entry).OfType<T>().Reverse());
            if (found.Count >= count)
            {
                break;
            }
        }

        return [.. found.Take(count).Reverse()];
    }

    public IAsyncEnumerable<JournalRow> Backwards() =>
        Pages(
            "select sequence, hash, entries from journal where site = @site and sequence < @sequence order by sequence desc limit @rows",
            long.MaxValue
        );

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
