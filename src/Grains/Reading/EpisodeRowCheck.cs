namespace RevisionGrid.Grains;

/// <summary>Holds a site's episode rows to its journal, while the site may be changing them.</summary>
internal sealed class EpisodeRowCheck(SiteJournal journal, Designs model)
{
    private readonly Dictionary<string, StoredEpisode> expected = [];

    public void Add(long sequence, Entry entry) => StoredEpisode.Fold(expected, model, sequence, entry);

    /// <summary>The last entry of the first episode whose row is wrong or missing; null if there is none.</summary>
    /// <param name="checkedThrough">A row may rightly name a later entry, which was written while this ran.</param>
    public async Task<long?> FirstWrong(long checkedThrough)
    {
        var latest = 0L;
        await foreach (var page in new EpisodeIndex(journal, model).Pages())
        {
            foreach (var row in page)
            {
                var right = expected.Remove(row.Key, out var episode) ? episode.ToRow() : default;
                var isLater = StoredEpisode.TryRead(row.Record)?.Sequence == row.Sequence && row.Sequence > checkedThrough;
                if (!isLater && !(right with { Record = row.Record } == row && Matches(row.Record, episode!)))
                {
                    return row.Sequence;
                }

                latest = Math.Max(latest, row.Sequence);
            }
        }

        return latest > await journal.End(checkedThrough) ? latest : expected.Values.Min(episode => (long?)episode.Sequence);
    }

    // Written again, since the row may be in an earlier format.
    private static bool Matches(byte[] record, StoredEpisode episode) =>
        StoredEpisode.TryRead(record)?.ToRow().Record.SequenceEqual(episode.ToRow().Record) is true;
}
