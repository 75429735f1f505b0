using System.Security.Cryptography;

namespace RevisionGrid.Grains;

/// <summary>Entries that a site committed together, as stored. The hash is of these bytes and of the hash of the row before.</summary>
/// <param name="Sequence">The number of the first.</param>
internal sealed record JournalRow(long Sequence, byte[] Hash, byte[] Bytes)
{
    /// <summary>
    /// Of journal rows, case and episode rows and snapshots, since they hold the same shapes. Format 2 adds episodes and holds.
    /// </summary>
    public const byte Format = 2;

    // A case is read from its row whenever it is needed, so rows are kept short. Four of these fill a page of SQLite's.
    private const int UsualBytes = 980;

    // A row often holds one entry, which is hardly longer than a whole SHA-256. Format 1 kept all 32 bytes.
    private const int HashBytes = 16;
    private const int SealEnd = 2 + HashBytes;

    [ThreadStatic]
    private static IncrementalHash? hasher;

    /// <summary>Empty unless the row has been <see cref="Rewritten"/>.</summary>
    public ReadOnlySpan<byte> Seal => Bytes is [Format, 0, ..] && Bytes.Length > SealEnd ? Bytes.AsSpan(2..SealEnd) : [];

    /// <summary>The number of the row's last entry.</summary>
    public long Last => Sequence + Open().Count - 1;

    /// <summary>False if the next row was committed with this one. A journal is only ever cut where a commit ends.</summary>
    public bool EndsCommit => !Open().Continues;

    /// <summary>For a row that may be damaged.</summary>
    public long LastIfReadable => Damage.Unless(this, row => (object)row.Last) as long? ?? Sequence;

    /// <summary>A chain starts from its site's key, so that one site's journal cannot pass for another's.</summary>
    public static byte[] FirstHash(GrainKey site) => SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(site.ToString()));

    /// <summary>One row, however long.</summary>
    public static JournalRow Of(long sequence, byte[] previousHash, List<Entry> entries, bool endsCommit = true) =>
        Of(sequence, previousHash, entries.Count, Encode(sequence, entries).Bytes, endsCommit);

    /// <summary>The rows of one commit.</summary>
    public static List<JournalRow> OfCommit(long sequence, byte[] previousHash, List<Entry> entries)
    {
        var (bytes, starts) = Encode(sequence, entries);
        var rows = new List<JournalRow>(1 + (bytes.Length / UsualBytes));
        for (int first = 0, next = 1; next <= entries.Count; next++)
        {
            var isLast = next == entries.Count;
            if (isLast || starts[next + 1] - starts[first] > UsualBytes)
            {
                rows.Add(Of(sequence + first, previousHash, next - first, bytes.AsSpan(starts[first]..starts[next]), isLast));
                (first, previousHash) = (next, rows[^1].Hash);
            }
        }

        return rows;
    }

    /// <summary>
    /// What takes the place of some rows once entries have been removed from them. It keeps the last one's hash, so that the rows after it
    /// still follow, and holds a seal over its new bytes instead. That comes after a count of 0, which no other row has.
    /// </summary>
    public static JournalRow Rewritten(long sequence, byte[] previousHash, List<Entry> entries, JournalRow last)
    {
        var body = Body(entries.Sum(entry => entry.Places), Encode(sequence, entries).Bytes, last.EndsCommit);
        return new(sequence, last.Hash, [Format, 0, .. Chain(previousHash, [Format, .. last.Hash, .. body]), .. body]);
    }

    public bool Follows(byte[] previousHash) =>
        Seal.IsEmpty
            ? Chain(previousHash, Bytes).AsSpan().SequenceEqual(Hash)
            : Seal.SequenceEqual(Chain(previousHash, [Format, .. Hash, .. Bytes.AsSpan(SealEnd)]));

    public IEnumerable<(long Sequence, Entry Entry)> Entries()
    {
        var (reader, count, _) = Open();
        var sequence = Sequence;
        while (sequence < Sequence + count)
        {
            reader.Entry = sequence;
            var entry = Entry.Read(reader);
            yield return (sequence, entry);
            sequence += entry.Places;
        }
    }

    private static JournalRow Of(long sequence, byte[] previousHash, int count, ReadOnlySpan<byte> entries, bool endsCommit)
    {
        byte[] bytes = [Format, .. Body(count, entries, endsCommit)];
        return new(sequence, Chain(previousHash, bytes), bytes);
    }

    private static byte[] Body(int count, ReadOnlySpan<byte> entries, bool endsCommit) =>
        [.. Binary.Encode((count << 1) | (endsCommit ? 0 : 1), static (writer, number) => writer.Write7BitEncodedInt(number)), .. entries];

    /// <returns>The entries end to end, and where each starts, followed by where the last ends.</returns>
    private static (byte[] Bytes, int[] Starts) Encode(long sequence, List<Entry> entries)
    {
        var starts = new int[entries.Count + 1];
        var bytes = Binary.Encode(entries, (writer, all) =>
        {
            for (var i = 0; i < all.Count; sequence += all[i++].Places)
            {
                if (all[i].Number is { } number && number != sequence)
                {
                    throw new InvalidOperationException($"Entry {number} cannot be stored in the place of entry {sequence}.");
                }

                writer.Write((byte)all[i].Kind);
                all[i].WriteFields(writer);
                starts[i + 1] = (int)writer.BaseStream.Position;
            }
        });
        return (bytes, starts);
    }

    private static byte[] Chain(byte[] previousHash, byte[] bytes)
    {
        hasher ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hasher.AppendData(previousHash);
        hasher.AppendData(bytes);
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        hasher.GetHashAndReset(hash);
        return (bytes is [FirstFormat.Number, ..] ? hash : hash[..HashBytes]).ToArray();
    }

    private (StoredReader Reader, int Count, bool Continues) Open()
    {
        var reader = new StoredReader(Bytes, Format);
        if (!Seal.IsEmpty)
        {
            // Its count takes in gaps, and so is not bounded by its length.
            reader.BaseStream.Position = SealEnd;
            var stored = reader.Read7BitEncodedInt();
            return (reader, stored >>> 1, (stored & 1) == 1);
        }

        var (count, continues) = reader.Since(2) ? reader.ReadCountAndFlag() : (reader.ReadCount(), false);
        return (reader, count, continues);
    }
}

/// <summary>A row that was read alone, with the stored hash of the row before it; null if there is none.</summary>
internal sealed record LinkedRow(JournalRow Row, byte[]? PreviousHash);
