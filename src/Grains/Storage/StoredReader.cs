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
    public int ReadCount()
    {
        var count = Read7BitEncodedInt();
        return count >= 0 && count <= BaseStream.Length ? count : throw new InvalidDataException("A stored list is longer than its row.");
    }

    /// <summary>Refuses a value that this version has no name for, which would otherwise be taken for another.</summary>
    public static T Known<T>(T value)
        where T : struct, Enum => Enum.IsDefined(value) ? value : throw new LaterFormatException($"the {typeof(T).Name} {value}");
}

/// <summary>Stored bytes hold something that this version does not know. It is never skipped or guessed at.</summary>
internal sealed class LaterFormatException(string what)
    : IOException($"Stored data has {what}, which this version of RevisionGrid does not know. A later version may have written it.");
