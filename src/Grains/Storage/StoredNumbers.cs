using System.Runtime.InteropServices;

namespace RevisionGrid.Grains;

/// <summary>
/// A list of numbers in a column of its own: a share, totals or a learner. Format 1 is the bare numbers. Later formats start with their
/// number, and are told from it by a length that is no multiple of eight.
/// </summary>
internal static class StoredNumbers
{
    private const byte Format = 2;

    public static byte[] Write(double[] values) => [Format, .. MemoryMarshal.AsBytes(values.AsSpan())];

    /// <summary>Empty for a null column.</summary>
    public static double[] Read(byte[]? stored)
    {
        if (stored is null || stored.Length % sizeof(double) == 0)
        {
            return Numbers(stored);
        }

        return stored[0] == Format ? Numbers(stored.AsSpan(1)) : throw new LaterFormatException($"format {stored[0]}");
    }

    private static double[] Numbers(ReadOnlySpan<byte> bytes) => MemoryMarshal.Cast<byte, double>(bytes).ToArray();
}
