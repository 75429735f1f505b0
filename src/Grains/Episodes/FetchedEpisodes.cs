namespace RevisionGrid.Grains;

/// <summary>The episodes that the calls of one commit have asked for. They are forgotten after it, like its cases.</summary>
internal sealed class FetchedEpisodes(SiteLedger site)
{
    private readonly Dictionary<string, StoredEpisode> episodes = [];
    private readonly HashSet<string> changed = [];

    // The ids of scores that the database may not have yet, and of all the scores of an episode once they have been read.
    private readonly Dictionary<string, HashSet<string>> ids = [];
    private readonly HashSet<string> whollyRead = [];

    public async ValueTask Fetch(IEnumerable<string> keys)
    {
        var missing = keys.Where(key => !episodes.ContainsKey(key)).ToHashSet();
        var found = site.Exists && missing.Count > 0 ? await site.EpisodeRows.Find(missing) : [];
        found.ForEach(episode => episodes[episode.Key] = episode);
        foreach (var key in missing)
        {
            episodes.TryAdd(key, new(key));
        }
    }

    /// <summary>An empty one if the site has no such row.</summary>
    public async ValueTask<StoredEpisode> Get(string key)
    {
        await (episodes.ContainsKey(key) ? ValueTask.CompletedTask : Fetch([key]));
        return episodes[key];
    }

    public ValueTask<StoredEpisode> Named(string episode) => Get(StoredEpisode.KeyOfEpisode(episode));

    /// <summary>In order of time, and of arrival among equals.</summary>
    public async Task<List<StoredCase>> Scores(string episode)
    {
        if (whollyRead.Add(episode) && site.Exists)
        {
            var stored = await site.Cases.OfEpisode(episode);
            stored.ForEach(site.Hold);
            IdsOf(episode).UnionWith(stored.Select(score => score.Served.Id));
        }

        return [.. IdsOf(episode).Select(id => site.Find(id)!).OrderBy(score => (score.Served.Time, score.Served.Sequence))];
    }

    /// <summary>The entry's episode must have been fetched.</summary>
    public void Apply(long sequence, Entry entry)
    {
        if (entry.EpisodeKey is { } key)
        {
            changed.Add(episodes[key].Key);
            StoredEpisode.Fold(episodes, site.Designs, sequence, entry);
        }

        if (entry is Predicted { Case: { Episode: { } episode } served })
        {
            IdsOf(episode).Add(served.Id);
        }
    }

    public IReadOnlyList<EpisodeRow> TakeChanged()
    {
        EpisodeRow[] rows = changed.Count == 0 ? [] : [.. changed.Select(key => episodes[key].ToRow())];
        changed.Clear();
        return rows;
    }

    private HashSet<string> IdsOf(string episode) => ids.GetValueOrDefault(episode) ?? (ids[episode] = []);
}
