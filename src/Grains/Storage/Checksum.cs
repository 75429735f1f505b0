using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace RevisionGrid.Grains;

/// <summary>
/// Guards what is derived from a journal. Bytes are stored between a marker and their CRC-32, and a JSON document before it.
/// Release 0.1.0 stored both without, and no single flipped bit makes one kind look like the other.
/// </summary>
/// <remarks>A context, such as a month, goes into the sum, so that a value is not accepted in another's place.</remarks>
internal static class Checksum
{
    private const byte Marker = 0xFC;
    private const int HexDigits = 2 * sizeof(uint);

    public static bool IsOn(byte[] stored) => stored is [Marker, ..];

    public static byte[] Add(ReadOnlySpan<byte> content, long context = 0)
    {
        var stored = new byte[1 + content.Length + sizeof(uint)];
        stored[0] = Marker;
        content.CopyTo(stored.AsSpan(1));
        BinaryPrimitives.WriteUInt32LittleEndian(stored.AsSpan(^sizeof(uint)), Of(content, context));
        return stored;
    }

    /// <param name="bareStart">The byte that the value starts with if it was stored without a checksum, and is to be taken so.</param>
    /// <exception cref="InvalidDataException">The value is damaged.</exception>
    public static ArraySegment<byte> Remove(byte[] stored, long context = 0, byte? bareStart = null)
    {
        if (stored is [var first, ..] && first == bareStart)
        {
            return stored;
        }

        return IsOn(stored) ? Strip(new(stored, 1, stored.Length - 1), context) : throw Mismatch();
    }

    /// <summary>Adds the sum without the marker, for a value whose own first byte says that it has one.</summary>
    public static byte[] Append(ReadOnlySpan<byte> content, long context)
    {
        byte[] stored = [.. content, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(stored.AsSpan(^sizeof(uint)), Of(content, context));
        return stored;
    }

    /// <exception cref="InvalidDataException">The value is damaged.</exception>
    public static ArraySegment<byte> Strip(ArraySegment<byte> stored, long context)
    {
        var content = stored.Count >= sizeof(uint) ? stored[..^sizeof(uint)] : throw Mismatch();
        return BinaryPrimitives.ReadUInt32LittleEndian(stored[^sizeof(uint)..]) == Of(content, context) ? content : throw Mismatch();
    }

    public static string Add(string document, long context) =>
        document + Of(Encoding.UTF8.GetBytes(document), context).ToString("x8", CultureInfo.InvariantCulture);

    /// <exception cref="InvalidDataException">The document is damaged.</exception>
    public static string Remove(string stored, long context)
    {
        if (stored.EndsWith('}'))
        {
            return stored;
        }

        var document = stored[..Math.Max(0, stored.Length - HexDigits)];
        return Add(document, context) == stored ? document : throw Mismatch();
    }

    private static uint Of(ReadOnlySpan<byte> content, long context) => Crc32.HashToUInt32(content) ^ (uint)context ^ (uint)(context >> 32);

    private static InvalidDataException Mismatch() => new("A stored value does not match its checksum.");
}
