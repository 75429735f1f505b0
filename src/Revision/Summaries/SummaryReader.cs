using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>Reads what <see cref="SummaryWriter"/> wrote.</summary>
internal ref struct SummaryReader(ReadOnlySpan<byte> stored)
{
    private readonly ReadOnlySpan<byte> bytes = stored;
    private int next;

    public readonly bool AtEnd => next == bytes.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Integer()
    {
        var value = 0UL;
        for (var shift = 0; shift < 70 && next < bytes.Length; shift += 7)
        {
            var piece = bytes[next++];
            value |= (ulong)(piece & 0x7f) << shift;
            if (piece < 0x80)
            {
                return (long)(value >> 1) ^ -(long)(value & 1);
            }
        }

        throw Damaged();
    }

    /// <summary>How many things follow. Each takes a byte at least.</summary>
    public int Count()
    {
        var count = Integer();
        return count >= 0 && count <= bytes.Length - next ? (int)count : throw Damaged();
    }

    public double Real() => BinaryPrimitives.ReadDoubleLittleEndian(Take(8));

    public ReadOnlySpan<byte> Block() => Take(Count());

    private static InvalidDataException Damaged() => new("A stored summary is cut short or damaged.");

    private ReadOnlySpan<byte> Take(int length)
    {
        var taken = length <= bytes.Length - next ? bytes.Slice(next, length) : throw Damaged();
        next += length;
        return taken;
    }
}
