namespace RevisionGrid.Grains;

/// <summary>Stands where entries were removed, so that the others keep their numbers.</summary>
/// <param name="Taught">
/// Whether any of them changed the learner, which the journal then cannot recompute until it next holds a copy.
/// </param>
internal sealed record Gap(int Entries, bool Taught) : Entry(EntryKind.Gap)
{
    public override int Places => Entries;

    public static Gap For(Entry entry) => entry as Gap ?? new(1, entry is OutcomeChanged { Learns: true } or Adopted or Relearned);

    public static Gap ReadFields(StoredReader reader) =>
        reader.Read7BitEncodedInt() is > 0 and var entries
            ? new(entries, reader.ReadBoolean())
            : throw new InvalidDataException("A gap is empty.");

    public override void WriteFields(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(Entries);
        writer.Write(Taught);
    }
}

/// <summary>Vouches for every rewritten row before it, so that the journal's last hash covers what those rows hold now.</summary>
/// <param name="Seals">The hash of their seals, in order.</param>
/// <param name="Erased">How many cases have just been erased, which the site must relearn without.</param>
internal sealed record Sealing(byte[] Seals, int Erased) : Entry(EntryKind.Sealed)
{
    public static Sealing ReadFields(StoredReader reader) => new(reader.ReadBlock(), reader.Read7BitEncodedInt());

    public override void WriteFields(BinaryWriter writer)
    {
        writer.WriteBlock(Seals);
        writer.Write7BitEncodedInt(Erased);
    }
}

/// <summary>All that is kept of a site's expired cases. A journal has at most one, in the place of the first entry that expired.</summary>
/// <param name="Before">They were all from before this time.</param>
/// <param name="Learners">
/// What they taught each version, with the adoptions up to <see cref="Relearned.Through"/>. Relearning starts from there.
/// </param>
internal sealed record Expired(
    DateTime Before,
    Feed Counts,
    (int Version, Relearned Saved)[] Learners,
    (SummaryKey Key, byte[] Summary)[] Months
) : Entry(EntryKind.Expired)
{
    public static Expired ReadFields(StoredReader reader)
    {
        var (before, counts) = (reader.ReadTime(), new Feed());
        counts.Read(reader);
        return new(
            before,
            counts,
            reader.ReadList(static reader => (reader.ReadInt32(), Relearned.ReadFields(reader))),
            reader.ReadList(static reader => (new SummaryKey(reader.ReadInt32(), reader.ReadInt32()), reader.ReadBlock()))
        );
    }

    public override void WriteFields(BinaryWriter writer)
    {
        writer.WriteTime(Before);
        Counts.Write(writer);
        writer.WriteList(Learners, static (writer, learner) =>
        {
            writer.Write(learner.Version);
            learner.Saved.WriteFields(writer);
        });
        writer.WriteList(Months, static (writer, month) =>
        {
            writer.Write(month.Key.Month);
            writer.Write(month.Key.Version);
            writer.WriteBlock(month.Summary);
        });
    }
}
