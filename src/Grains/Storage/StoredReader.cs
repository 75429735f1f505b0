using System.Runtime.InteropServices;

namespace RevisionGrid.Grains;

/// <summary>
/// Reads bytes whose first is the number of their format, in any format up to the newest. To add a field to a shape, raise that number,
/// write the field, and read it where <see cref="Since"/> says that it is there. A shape inside another has the format of the outer one.
/// </summary>
internal sealed class StoredReader : BinaryReader
{
    private readonly byte format;

    /// <exception cref="LaterFormatException">The format is newer than this version knows.</exception>
    public StoredReader(ArraySegment<byte> bytes, byte newest)
        : base(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false))
    {
        format = ReadByte();
        if (format is 0 || format > newest)
        {
            throw new LaterFormatException($"format {format}");
        }
    }

    /// <summary>In a journal row, the number of the entry that is being read.</summary>
    public long Entry { get; set; }

    public bool Since(byte firstFormat) => format >= firstFormat;

    public DateTime ReadTime() => Ticks.Utc(ReadInt64());

    public byte[] ReadBlock() => ReadBytes(ReadCount());

    public double[] ReadDoubles()
    {
        var count = ReadCount();
        double[] values = count == 0 ? [] : new double[count];
        BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    /// <summary>Reads the length of a list, which a damaged row could otherwise make large enough to exhaust memory.</summary>
    public int ReadCount() => Bounded(Read7BitEncodedInt());

    /// <summary>Reads a length that was doubled, with a flag in its lowest bit.</summary>
    public (int Count, bool Flag) ReadCountAndFlag()
    {
        var stored = Read7BitEncodedInt();
        return (Bounded(stored >> 1), (stored & 1) == 1);
    }

    public T[] ReadList<T>(Func<StoredReader, T> read)
    {
        var items = new T[ReadCount()];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read(this);
        }

        return items;
    }

    public int ReadFlags(int known)
    {
        var flags = Read7BitEncodedInt();
        return (flags & ~known) == 0 ? flags : throw new LaterFormatException($"the flags {flags}");
    }

    /// <summary>Refuses a value that this version has no name for, which would otherwise be taken for another.</summary>
    public static T Known<T>(T value)
        where T : struct, Enum => Enum.IsDefined(value) ? value : throw new LaterFormatException($"the {typeof(T).Name} {value}");

    private int Bounded(int count) =>
        count >= 0 && count <= BaseStream.Length ? count : throw new InvalidDataException("A stored list is longer than its row.");
}

/// <summary>Stored bytes hold something that this version does not know. It is never skipped or guessed at.</summary>
internal sealed class LaterFormatException(string what)
    : IOException($"Stored data has {what}, which this version of RevisionGrid does not know. A later version may have written it.");
