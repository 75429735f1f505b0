using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>
/// Stores the guards' structs as their bytes. Every field is a long or a double, so there is no padding.
/// Their order is the stored layout: a change needs a new layout number in <see cref="FeedGuards"/>.
/// </summary>
internal static class GuardState
{
    public static void Write<T>(BinaryWriter writer, in T state)
        where T : unmanaged => writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in state)));

    public static void Read<T>(BinaryReader reader, ref T state)
        where T : unmanaged => reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref state)));
}
