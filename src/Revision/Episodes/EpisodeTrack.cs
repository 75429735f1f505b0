namespace RevisionGrid.Revision;

/// <summary>
/// What the ward figures need of one episode's scores, whenever its event turns out to be. Scores may be added in any order, each once.
/// It grows only with a score that is higher than every earlier one.
/// </summary>
internal sealed class EpisodeTrack
{
    private const byte Format = 1;

    public long Scores { get; private set; }

    /// <summary>The time of the earliest score, in UTC.</summary>
    public DateTime First { get; private set; }

    public DateTime Last { get; private set; }

    public Staircase Original { get; private init; } = new();

    public Staircase Revised { get; private init; } = new();

    public Staircase Served { get; private init; } = new();

    /// <exception cref="InvalidDataException">A later release wrote it.</exception>
    public static EpisodeTrack Read(BinaryReader reader)
    {
        var format = reader.ReadByte();
        if (format != Format)
        {
            throw new InvalidDataException($"An episode's track has format {format}, which this release cannot read.");
        }

        return new()
        {
            Scores = reader.Read7BitEncodedInt64(),
            First = new(reader.ReadInt64(), DateTimeKind.Utc),
            Last = new(reader.ReadInt64(), DateTimeKind.Utc),
            Original = Staircase.Read(reader),
            Revised = Staircase.Read(reader),
            Served = Staircase.Read(reader),
        };
    }

    /// <param name="original">The score as a probability.</param>
    public void Add(DateTime time, double original, double revised, double served)
    {
        First = Scores == 0 || time < First ? time : First;
        Last = Scores == 0 || time > Last ? time : Last;
        Scores++;
        Original.Add(time, original);
        Revised.Add(time, revised);
        Served.Add(time, served);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Format);
        writer.Write7BitEncodedInt64(Scores);
        writer.Write(First.Ticks);
        writer.Write(Last.Ticks);
        Original.Write(writer);
        Revised.Write(writer);
        Served.Write(writer);
    }
}
