namespace RevisionGrid.Grains;

internal enum Stage : byte
{
    Open = 0,
    Held = 1,
    Learned = 2,
    Excluded = 3,
    Withdrawn = 4,
}

/// <summary>Where a case's outcome stands. The default is a case that waits for one.</summary>
/// <param name="Event">For a withdrawn outcome, the value that was withdrawn.</param>
/// <param name="Sequence">The entry that last changed it.</param>
/// <param name="LearnedAt">The entry at which it was learned, where relearning puts a corrected value.</param>
internal readonly record struct OutcomeState(
    Stage Stage,
    bool Event,
    bool Treated,
    bool Assumed,
    bool Corrected,
    long Sequence,
    long LearnedAt
)
{
    public bool IsKnown => Stage is Stage.Held or Stage.Learned or Stage.Excluded;

    public OutcomeStatus? Status =>
        Stage switch
        {
            Stage.Held => OutcomeStatus.Held,
            Stage.Learned => OutcomeStatus.Learned,
            Stage.Excluded => OutcomeStatus.Excluded,
            Stage.Withdrawn => OutcomeStatus.Withdrawn,
            _ => null,
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)((int)Stage | (Event ? 8 : 0) | (Treated ? 16 : 0) | (Assumed ? 32 : 0) | (Corrected ? 64 : 0)));
        writer.Write7BitEncodedInt64(Sequence);
        writer.Write7BitEncodedInt64(LearnedAt);
    }

    public static OutcomeState Read(StoredReader reader)
    {
        var bits = reader.ReadByte();
        return new(
            StoredReader.Known((Stage)(bits & 7)),
            (bits & 8) != 0,
            (bits & 16) != 0,
            (bits & 32) != 0,
            (bits & 64) != 0,
            reader.Read7BitEncodedInt64(),
            reader.Read7BitEncodedInt64()
        );
    }
}
