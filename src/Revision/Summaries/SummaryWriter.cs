using System.Buffers;
using System.Buffers.Binary;

namespace RevisionGrid.Revision;

/// <summary>Writes a summary's primitives: zigzag LEB128 integers, little-endian doubles, and blocks that start with their length.</summary>
internal sealed class SummaryWriter
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    public ReadOnlySpan<byte> Written => _bytes.WrittenSpan;

    public void Clear() => _bytes.ResetWrittenCount();

    public void Integer(long value)
    {
        var into = _bytes.GetSpan(10);
        var (rest, used) = ((ulong)((value << 1) ^ (value >> 63)), 0);
        for (; rest >= 0x80; rest >>= 7)
        {
            into[used++] = (byte)(rest | 0x80);
        }

        into[used] = (byte)rest;
        _bytes.Advance(used + 1);
    }

    public void Real(double value)
    {
        BinaryPrimitives.WriteDoubleLittleEndian(_bytes.GetSpan(8), value);
        _bytes.Advance(8);
    }

    public void Block(ReadOnlySpan<byte> block)
    {
        Integer(block.Length);
        _bytes.Write(block);
    }
}
