using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>Reads what <see cref="SummaryWriter"/> wrote.</summary>
internal ref struct SummaryReader(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private int _next;

    public readonly bool AtEnd => _next == _bytes.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Integer()
    {
        var value = 0UL;
        for (var shift = 0; shift < 70 && _next < _bytes.Length; shift += 7)
        {
            var piece = _bytes[_next++];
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
        return count >= 0 && count <= _bytes.Length - _next ? (int)count : throw Damaged();
    }

    public double Real() => BinaryPrimitives.ReadDoubleLittleEndian(Take(8));

    public ReadOnlySpan<byte> Block() => Take(Count());

    private static InvalidDataException Damaged() => new("A stored summary is cut short or damaged.");

    private ReadOnlySpan<byte> Take(int length)
    {
        var taken = length <= _bytes.Length - _next ? _bytes.Slice(_next, length) : throw Damaged();
        _next += length;
        return taken;
    }
}
