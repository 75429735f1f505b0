using System.Security.Cryptography;

namespace RevisionGrid.Grains;

/// <summary>The entries that a site committed together, as stored.</summary>
/// <param name="Sequence">The number of the first.</param>
internal sealed record JournalRow(long Sequence, byte[] Hash, byte[] Bytes)
{
    private const byte Format = 1;

    [ThreadStatic]
    private static IncrementalHash? hasher;

    private enum Tag : byte
    {
        Predicted = 1,
        OutcomeChanged = 2,
        Adopted = 3,
        Relearned = 4,
        ModeChanged = 5,
        PolicyChanged = 6,
        RevisionCut = 7,
        EvidenceSpent = 8,
        ImportAdvanced = 9,
    }

    /// <summary>A chain starts from its site's key, so that one site's journal cannot pass for another's.</summary>
    public static byte[] FirstHash(GrainKey site) => SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(site.ToString()));

    public static JournalRow Of(long sequence, byte[] previousHash, List<Entry> entries)
    {
        var bytes = Binary.Encode(entries, static (writer, entries) =>
        {
            writer.Write(Format);
            writer.Write7BitEncodedInt(entries.Count);
            entries.ForEach(entry => Write(writer, entry));
        });
        return new(sequence, Chain(previousHash, bytes), bytes);
    }

    public bool Follows(byte[] previousHash) => Chain(previousHash, Bytes).AsSpan().SequenceEqual(Hash);

    public IEnumerable<(long Sequence, Entry Entry)> Entries()
    {
        var reader = Binary.Open(Bytes, Format);
        var count = reader.ReadCount();
        for (var i = 0; i < count; i++)
        {
            yield return (Sequence + i, Read(reader));
        }
    }

    private static byte[] Chain(byte[] previousHash, byte[] bytes)
    {
        hasher ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hasher.AppendData(previousHash);
        hasher.AppendData(bytes);
        return hasher.GetHashAndReset();
    }

    private static void Write(BinaryWriter writer, Entry entry)
    {
        switch (entry)
        {
            case Predicted predicted:
                writer.Write((byte)Tag.Predicted);
                predicted.Case.Write(writer);
                break;
            case OutcomeChanged change:
                writer.Write((byte)Tag.OutcomeChanged);
                writer.Write(change.Id);
                change.Case.Write(writer);
                change.Before.Write(writer);
                change.After.Write(writer);
                break;
            case Adopted adopted:
                writer.Write((byte)Tag.Adopted);
                writer.WriteDoubles(adopted.Others);
                break;
            case Relearned relearned:
                writer.Write((byte)Tag.Relearned);
                writer.Write(relearned.Through);
                writer.WriteDoubles(relearned.Learner);
                writer.Write7BitEncodedInt(relearned.Alarms.Length);
                writer.Write(relearned.Alarms);
                break;
            case ModeChanged mode:
                writer.Write((byte)Tag.ModeChanged);
                writer.WriteTime(mode.Time);
                writer.Write((byte)mode.Mode);
                writer.Write(mode.Revision);
                writer.WriteDoubles(mode.Learner);
                break;
            case PolicyChanged policy:
                writer.Write((byte)Tag.PolicyChanged);
                writer.Write(policy.Version);
                writer.Write(Document.Write(policy.Policy));
                break;
            case RevisionCut cut:
                writer.Write((byte)Tag.RevisionCut);
                writer.Write(cut.Revision);
                writer.WriteTime(cut.Time);
                break;
            case EvidenceSpent:
                writer.Write((byte)Tag.EvidenceSpent);
                break;
            case ImportAdvanced import:
                writer.Write((byte)Tag.ImportAdvanced);
                writer.Write(import.Steps);
                writer.Write(import.Finished);
                break;
            default:
                throw new System.Diagnostics.UnreachableException();
        }
    }

    private static Entry Read(BinaryReader reader) =>
        (Tag)reader.ReadByte() switch
        {
            Tag.Predicted => new Predicted(ServedCase.Read(reader)),
            Tag.OutcomeChanged => new OutcomeChanged(
                reader.ReadString(),
                Observation.Read(reader),
                OutcomeState.Read(reader),
                OutcomeState.Read(reader)
            ),
            Tag.Adopted => new Adopted(reader.ReadDoubles()),
            Tag.Relearned => new Relearned(reader.ReadInt64(), reader.ReadDoubles(), reader.ReadBytes(reader.ReadCount())),
            Tag.ModeChanged => new ModeChanged(reader.ReadTime(), (SiteMode)reader.ReadByte(), reader.ReadInt32(), reader.ReadDoubles()),
            Tag.PolicyChanged => new PolicyChanged(reader.ReadInt32(), Document.Read<Policy>(reader.ReadString())),
            Tag.RevisionCut => new RevisionCut(reader.ReadInt32(), reader.ReadTime()),
            Tag.EvidenceSpent => new EvidenceSpent(),
            Tag.ImportAdvanced => new ImportAdvanced(reader.ReadInt64(), reader.ReadBoolean()),
            _ => throw new InvalidDataException("A journal entry is of no known kind."),
        };
}
