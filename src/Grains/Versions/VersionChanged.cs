namespace RevisionGrid.Grains;

/// <summary>
/// The site began to serve another version of its model. Its learner starts again, and what it relearned follows in the same commit.
/// </summary>
/// <param name="AsOf">The entry up to which <paramref name="Learner"/> was relearned.</param>
/// <param name="Learner">For a frozen site, what the version makes of the outcomes behind its revision. Null for the prior.</param>
internal sealed record VersionChanged(int Version, long AsOf, Relearned? Learner) : Entry(EntryKind.VersionChanged)
{
    public static VersionChanged ReadFields(StoredReader reader) =>
        new(reader.ReadInt32(), reader.ReadInt64(), reader.ReadBoolean() ? Relearned.ReadFields(reader) : null);

    public override void WriteFields(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.Write(AsOf);
        writer.Write(Learner is not null);
        Learner?.WriteFields(writer);
    }
}
