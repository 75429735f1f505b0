using System.Runtime.InteropServices;

namespace RevisionGrid.Grains;

/// <summary>
/// A list of numbers in a column of its own: a share, totals or a learner. Format 1 is the bare numbers. Later formats have their number
/// and a checksum, and are told from it by a length that is no multiple of eight.
/// </summary>
internal static class StoredNumbers
{
    private const byte Format = 2;

    public static byte[] Write(double[] values, long context = 0) =>
        Checksum.Add([Format, .. MemoryMarshal.AsBytes(values.AsSpan())], context);

    /// <summary>Empty for a null column.</summary>
    /// <exception cref="InvalidDataException">The numbers are damaged.</exception>
    public static double[] Read(byte[]? stored, long context = 0)
    {
        if (stored is null || stored.Length % sizeof(double) == 0)
        {
            return Numbers(stored);
        }

        var content = Checksum.Remove(stored, context);
        return content[0] == Format ? Numbers(content[1..]) : throw new LaterFormatException($"format {content[0]}");
    }

    /// <summary>Null if the numbers are damaged.</summary>
    public static double[]? TryRead(byte[]? stored, long context = 0) => Damage.Unless(stored, bytes => Read(bytes, context));

    private static double[] Numbers(ReadOnlySpan<byte> bytes) => MemoryMarshal.Cast<byte, double>(bytes).ToArray();
}
