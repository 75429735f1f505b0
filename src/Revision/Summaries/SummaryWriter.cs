using System.Buffers;
using System.Buffers.Binary;

namespace RevisionGrid.Revision;

/// <summary>
/// Writes a summary's primitives: zigzag LEB128 integers, little-endian doubles, and blocks that start with their length.
/// </summary>
internal sealed class SummaryWriter
{
    private readonly ArrayBufferWriter<byte> bytes = new();

    public ReadOnlySpan<byte> Written => bytes.WrittenSpan;

    public void Clear() => bytes.ResetWrittenCount();

    public void Integer(long value)
    {
        var into = bytes.GetSpan(10);
        var (rest, used) = ((ulong)((value << 1) ^ (value >> 63)), 0);
        for (; rest >= 0x80; rest >>= 7)
        {
            into[used++] = (byte)(rest | 0x80);
        }

        into[used] = (byte)rest;
        bytes.Advance(used + 1);
    }

    public void Real(double value)
    {
        BinaryPrimitives.WriteDoubleLittleEndian(bytes.GetSpan(8), value);
        bytes.Advance(8);
    }

    /// <summary>A field added to the format, after everything else.</summary>
    public void Field(int tag, ReadOnlySpan<byte> block)
    {
        Integer(tag);
        Block(block);
    }

    public void Block(ReadOnlySpan<byte> block)
    {
        Integer(block.Length);
        bytes.Write(block);
    }
}
