using System.Runtime.InteropServices;

namespace RevisionGrid.Grains;

/// <summary>Writes the pieces that <see cref="StoredReader"/> reads. Numbers are little-endian.</summary>
internal static class Binary
{
    private const int LargestSpare = 4 << 20;

    [ThreadStatic]
    private static BinaryWriter? spare;

    public static byte[] Encode<T>(T value, Action<BinaryWriter, T> write) => Fill(value, write).ToArray();

    public static byte[] EncodeWithChecksum<T>(T value, Action<BinaryWriter, T> write, long context = 0)
    {
        var buffer = Fill(value, write);
        return Checksum.Add(buffer.GetBuffer().AsSpan(0, (int)buffer.Length), context);
    }

    public static void WriteDoubles(this BinaryWriter writer, double[] values)
    {
        writer.Write7BitEncodedInt(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public static void WriteList<T>(this BinaryWriter writer, T[] items, Action<BinaryWriter, T> write)
    {
        writer.Write7BitEncodedInt(items.Length);
        foreach (var item in items)
        {
            write(writer, item);
        }
    }

    public static void WriteBlock(this BinaryWriter writer, byte[] bytes)
    {
        writer.Write7BitEncodedInt(bytes.Length);
        writer.Write(bytes);
    }

    public static void WriteTime(this BinaryWriter writer, DateTime time) => writer.Write(time.Ticks);

    private static MemoryStream Fill<T>(T value, Action<BinaryWriter, T> write)
    {
        var writer = spare ?? new BinaryWriter(new MemoryStream());
        spare = null;
        var buffer = (MemoryStream)writer.BaseStream;
        buffer.SetLength(0);
        write(writer, value);
        spare = buffer.Capacity <= LargestSpare ? writer : null;
        return buffer;
    }
}
