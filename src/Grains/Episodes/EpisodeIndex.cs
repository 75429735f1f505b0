using Dapper;

namespace RevisionGrid.Grains;

/// <summary>A site's episode rows. One that fails its checksum is rebuilt from the journal before anyone sees it.</summary>
internal sealed class EpisodeIndex(SiteJournal journal, Designs model)
{
    private const int PageRows = Limits.PageItems;
    private const int KeysAtOnce = 256;

    /// <summary>Those that the site has, in any order.</summary>
    public async Task<List<StoredEpisode>> Find(IEnumerable<string> keys)
    {
        List<EpisodeRow> rows = [];
        foreach (var chunk in keys.Chunk(KeysAtOnce))
        {
            // Repeating a key up to a power of two keeps the number of different statements small.
            var names = Enumerable
                .Range(0, (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)chunk.Length))
                .Select(i => $"k{i}")
                .ToList();
            var parameters = new DynamicParameters(new { journal.Site });
            foreach (var (i, name) in names.Index())
            {
                parameters.Add(name, chunk[i % chunk.Length]);
            }

            rows.AddRange(await Select($"name in (@{string.Join(", @", names)})", parameters));
        }

        return await Read(rows);
    }

    /// <summary>As stored, in order of key.</summary>
    public async IAsyncEnumerable<List<EpisodeRow>> Pages(long from = 0, long to = long.MaxValue)
    {
        const string Filter = "name > @after and time >= @from and time < @to order by name limit @PageRows";
        for (
            var after = "";
            await Select(
                Filter,
                new
                {
                    journal.Site,
                    after,
                    from,
                    to,
                    PageRows,
                }
            )
                is [.., var last] page;
            after = last.Key
        )
        {
            yield return page;
        }
    }

    /// <summary>The episodes whose first score is in a period. Times are ticks.</summary>
    public async IAsyncEnumerable<StoredEpisode> Between(long from, long to)
    {
        await foreach (var page in Pages(from, to))
        {
            foreach (var episode in await Read(page))
            {
                yield return episode;
            }
        }
    }

    /// <summary>Replaces every row with what the journal gives. The site must not serve until this has run to its end.</summary>
    public async Task Rebuild()
    {
        await journal.Database.Write(connection =>
            connection.ExecuteAsync("delete from episodes where site = @Site", new { journal.Site })
        );
        foreach (var page in (await FromJournal(_ => true)).Values.Select(episode => episode.ToRow()).Chunk(PageRows))
        {
            await journal.Database.Write(connection =>
                connection.ExecuteAsync(
                    "insert into episodes (site, name, time, sequence, record) values (@Site, @Key, @Time, @Sequence, @Record)",
                    page.Select(row => new
                    {
                        journal.Site,
                        row.Key,
                        row.Time,
                        row.Sequence,
                        row.Record,
                    })
                )
            );
        }
    }

    private Task<List<EpisodeRow>> Select(string filter, object parameters) =>
        journal.Database.Read(async connection =>
        {
            var sql = $"select name, time, sequence, record from episodes where site = @Site and {filter}";
            var rows = await connection.QueryAsync<(string Key, long Time, long Sequence, byte[] Record)>(sql, parameters);
            return rows.Select(row => new EpisodeRow(row.Key, row.Time, row.Sequence, row.Record)).ToList();
        });

    private async Task<List<StoredEpisode>> Read(List<EpisodeRow> rows)
    {
        var read = rows.ConvertAll(row => StoredEpisode.TryRead(row.Record));
        var damaged = rows.Where((_, i) => read[i] is null).ToDictionary(row => row.Key, row => row.Record);
        if (damaged.Count == 0)
        {
            return read!;
        }

        // A row that the site has written since is left as it is.
        var mended = (await FromJournal(damaged.ContainsKey)).Values;
        await journal.Database.Write(connection =>
            connection.ExecuteAsync(
                "update episodes set record = @Record where site = @Site and name = @Key and record = @old",
                mended.Select(episode => new
                {
                    journal.Site,
                    episode.Key,
                    episode.ToRow().Record,
                    old = damaged[episode.Key],
                })
            )
        );
        return [.. read.OfType<StoredEpisode>(), .. mended];
    }

    private async Task<Dictionary<string, StoredEpisode>> FromJournal(Predicate<string> isWanted)
    {
        Dictionary<string, StoredEpisode> episodes = [];
        await foreach (var row in journal.After(0))
        {
            foreach (var (sequence, entry) in row.Entries().Where(item => item.Entry.EpisodeKey is { } key && isWanted(key)))
            {
                StoredEpisode.Fold(episodes, model, sequence, entry);
            }
        }

        return episodes;
    }
}
