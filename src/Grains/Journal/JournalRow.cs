using System.Security.Cryptography;

namespace RevisionGrid.Grains;

/// <summary>The entries that a site committed together, as stored. The hash is of these bytes, so a row is never rewritten.</summary>
/// <param name="Sequence">The number of the first.</param>
internal sealed record JournalRow(long Sequence, byte[] Hash, byte[] Bytes)
{
    /// <summary>
    /// Of journal rows, case and episode rows and snapshots, since they hold the same shapes. Format 2 adds episodes and holds.
    /// </summary>
    public const byte Format = 2;

    [ThreadStatic]
    private static IncrementalHash? hasher;

    /// <summary>The number of the row's last entry.</summary>
    public long Last => Sequence + new StoredReader(Bytes, Format).ReadCount() - 1;

    /// <summary>For a row that may be damaged.</summary>
    public long LastIfReadable => Damage.Unless(this, row => (object)row.Last) as long? ?? Sequence;

    /// <summary>A chain starts from its site's key, so that one site's journal cannot pass for another's.</summary>
    public static byte[] FirstHash(GrainKey site) => SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(site.ToString()));

    public static JournalRow Of(long sequence, byte[] previousHash, List<Entry> entries)
    {
        var bytes = Binary.Encode(entries, Write);
        return new(sequence, Chain(previousHash, bytes), bytes);
    }

    public bool Follows(byte[] previousHash) => Chain(previousHash, Bytes).AsSpan().SequenceEqual(Hash);

    public IEnumerable<(long Sequence, Entry Entry)> Entries()
    {
        var reader = new StoredReader(Bytes, Format);
        var count = reader.ReadCount();
        for (var i = 0; i < count; i++)
        {
            yield return (Sequence + i, Entry.Read(reader));
        }
    }

    private static void Write(BinaryWriter writer, List<Entry> entries)
    {
        writer.Write(Format);
        writer.Write7BitEncodedInt(entries.Count);
        foreach (var entry in entries)
        {
            writer.Write((byte)entry.Kind);
            entry.WriteFields(writer);
        }
    }

    private static byte[] Chain(byte[] previousHash, byte[] bytes)
    {
        hasher ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hasher.AppendData(previousHash);
        hasher.AppendData(bytes);
        return hasher.GetHashAndReset();
    }
}
