using System.Buffers.Binary;

namespace RevisionGrid.CaseFiles;

/// <summary>Takes bytes and numbers from the front of a buffer. Asking for more than it holds is an error.</summary>
internal sealed class ByteCursor(ReadOnlyMemory<byte> bytes)
{
    public ReadOnlyMemory<byte> Rest { get; private set; } = bytes;

    public ReadOnlyMemory<byte> Take(long count)
    {
        if (count < 0 || count > Rest.Length)
        {
            throw new EndOfStreamException();
        }

        var taken = Rest[..(int)count];
        Rest = Rest[(int)count..];
        return taken;
    }

    /// <summary>Bytes that follow their own length.</summary>
    public ReadOnlyMemory<byte> TakeCounted() => Take(BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)).Span));

    public byte Byte() => Take(1).Span[0];

    /// <summary>Seven bits to a byte, lowest first.</summary>
    public long Unsigned()
    {
        var number = 0L;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var part = Byte();
            number |= (long)(part & 0x7f) << shift;
            if (part < 0x80)
            {
                return number;
            }
        }

        throw new InvalidDataException("A number has too many bytes.");
    }

    /// <summary>As <see cref="Unsigned"/>, with the sign in the lowest bit.</summary>
    public long Signed()
    {
        var zigzag = Unsigned();
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }
}
