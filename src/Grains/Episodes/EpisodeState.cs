using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>What is known of an episode besides its scores; or of the events that were reported for one case by its id.</summary>
/// <param name="Matched">Whether the events have found a score.</param>
/// <param name="LatestCounted">Against which the next score in order is judged.</param>
/// <param name="GivenEvents">How many of its scores were given the outcome 1 directly, and not by an event.</param>
internal sealed record EpisodeState(ReportedEvent[] Events, bool Matched, (string Id, DateTime Time)? LatestCounted, int GivenEvents)
{
    public static EpisodeState None { get; } = new([], false, null, 0);

    public FirstEvent? First => Standing.Aggregate((FirstEvent?)null, (first, next) => FirstEvent.Of(first, next.Time?.UtcDateTime));

    /// <summary>An outcome that came before its case.</summary>
    public EarlyOutcome? Early { get; init; }

    public int Unmatched => (Matched ? 0 : Standing.Count()) + (Early is null ? 0 : 1);

    private IEnumerable<ReportedEvent> Standing => Events.Where(reported => !reported.Withdrawn);

    public static EpisodeState Read(StoredReader reader)
    {
        var events = new ReportedEvent[reader.ReadCount()];
        for (var i = 0; i < events.Length; i++)
        {
            events[i] = new(reader.ReadBoolean() ? reader.ReadTime() : null, reader.ReadBoolean());
        }

        return new(
            events,
            reader.ReadBoolean(),
            reader.ReadBoolean() ? (reader.ReadString(), reader.ReadTime()) : null,
            reader.Read7BitEncodedInt()
        )
        {
            Early = reader.ReadBoolean() ? new(reader.ReadBoolean(), reader.ReadBoolean()) : null,
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(Events.Length);
        foreach (var (time, withdrawn) in Events)
        {
            writer.Write(time is not null);
            if (time is { } known)
            {
                writer.WriteTime(known.UtcDateTime);
            }

            writer.Write(withdrawn);
        }

        writer.Write(Matched);
        writer.Write(LatestCounted is not null);
        if (LatestCounted is var (id, counted))
        {
            writer.Write(id);
            writer.WriteTime(counted);
        }

        writer.Write7BitEncodedInt(GivenEvents);
        writer.Write(Early is not null);
        if (Early is var (happened, treated))
        {
            writer.Write(happened);
            writer.Write(treated);
        }
    }
}
