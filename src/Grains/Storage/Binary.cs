using System.Runtime.InteropServices;

namespace RevisionGrid.Grains;

/// <summary>The pieces of the stored binary formats. Numbers are little-endian.</summary>
internal static class Binary
{
    [ThreadStatic]
    private static BinaryWriter? spare;

    public static byte[] Encode<T>(T value, Action<BinaryWriter, T> write)
    {
        var writer = spare ?? new BinaryWriter(new MemoryStream());
        spare = null;
        var buffer = (MemoryStream)writer.BaseStream;
        buffer.SetLength(0);
        write(writer, value);
        spare = buffer.Capacity <= 4 << 20 ? writer : null;
        return buffer.ToArray();
    }

    /// <summary>Opens bytes whose first is the number of their format.</summary>
    public static BinaryReader Open(byte[] bytes, byte format)
    {
        var reader = new BinaryReader(new MemoryStream(bytes, writable: false));
        return reader.ReadByte() == format
            ? reader
            : throw new InvalidDataException($"Stored format {bytes[0]} is not one that this version reads.");
    }

    public static byte[] FromDoubles(double[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static double[] ToDoubles(byte[]? bytes) => MemoryMarshal.Cast<byte, double>(bytes.AsSpan()).ToArray();

    public static void WriteDoubles(this BinaryWriter writer, double[] values)
    {
        writer.Write7BitEncodedInt(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public static double[] ReadDoubles(this BinaryReader reader)
    {
        var count = reader.ReadCount();
        double[] values = count == 0 ? [] : new double[count];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    /// <summary>Reads the length of a list, which a damaged row could otherwise make large enough to exhaust memory.</summary>
    public static int ReadCount(this BinaryReader reader)
    {
        var count = reader.Read7BitEncodedInt();
        return count >= 0 && count <= reader.BaseStream.Length
            ? count
            : throw new InvalidDataException("A stored list is longer than its row.");
    }

    public static void WriteTime(this BinaryWriter writer, DateTime time) => writer.Write(time.Ticks);

    public static DateTime ReadTime(this BinaryReader reader) => Ticks.Utc(reader.ReadInt64());
}
