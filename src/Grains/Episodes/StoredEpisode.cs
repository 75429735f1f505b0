using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A row of the episodes table, which spares a site from keeping open episodes in memory or reading their scores again.</summary>
internal sealed class StoredEpisode(string key)
{
    public string Key => key;

    /// <summary>The entry that last changed it; 0 if there is no such row.</summary>
    public long Sequence { get; private set; }

    public EpisodeTrack Track { get; private init; } = new();
    public EpisodeState State { get; private set; } = EpisodeState.None;

    /// <summary>Where no event was reported, an outcome of 1 is an event without a time.</summary>
    public FirstEvent? AnyEvent => State.First ?? (State.GivenEvents > 0 ? new(null) : null);

    public static string KeyOfEpisode(string name) => "e" + name;

    public static string KeyOfCase(string id) => "i" + id;

    /// <summary>Null if the record is damaged.</summary>
    public static StoredEpisode? TryRead(byte[] record) => Damage.Unless(record, static bytes =>
        {
            var reader = new StoredReader(Checksum.Remove(bytes), JournalRow.Format);
            return new StoredEpisode(reader.ReadString())
            {
                Sequence = reader.Read7BitEncodedInt64(),
                Track = EpisodeTrack.Read(reader),
                State = EpisodeState.Read(reader),
            };
        });

    /// <summary>Applies an entry to its episode among these, if it is about one.</summary>
    public static void Fold(Dictionary<string, StoredEpisode> episodes, Designs designs, long sequence, Entry entry)
    {
        if (entry.EpisodeKey is not { } key)
        {
            return;
        }

        var episode = episodes.GetValueOrDefault(key) ?? (episodes[key] = new(key));
        episode.Sequence = sequence;
        episode.State = entry switch
        {
            Predicted predicted => episode.Add(designs.Of(predicted.Case), predicted),
            EpisodeChanged change => change.After,
            _ => throw entry.Unhandled(),
        };
    }

    public EpisodeRow ToRow() => new(Key, Track.First.Ticks, Sequence, Binary.EncodeWithChecksum(this, Write));

    private static void Write(BinaryWriter writer, StoredEpisode episode)
    {
        writer.Write(JournalRow.Format);
        writer.Write(episode.Key);
        writer.Write7BitEncodedInt64(episode.Sequence);
        episode.Track.Write(writer);
        episode.State.Write(writer);
    }

    private EpisodeState Add(RevisionModel model, Predicted predicted)
    {
        var served = predicted.Case;
        Track.Add(served.Time, model.Original(served.Score), served.Answer.Revised, served.Answer.Risk);
        return predicted.Uncounted is null ? State with { LatestCounted = (served.Id, served.Time) } : State;
    }
}
