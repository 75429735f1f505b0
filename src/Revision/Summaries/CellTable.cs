using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>
/// Cells by key, in an open-addressed table. A Dictionary is as quick once the runtime has optimised it, but six times slower until then,
/// and the first pages after a start merge millions of cells.
/// </summary>
internal sealed class CellTable
{
    // Keys lie within ±2^13. Shifting them leaves 0 to mark a free slot.
    private const int Shift = 1 << 14;

    private RiskCell[] table = [];
    private int used;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(RiskCell cell)
    {
        if (4 * used >= 3 * table.Length)
        {
            Grow();
        }

        ref var slot = ref Find(table, cell.Key + Shift);
        used += slot.Key == 0 ? 1 : 0;
        slot = new(cell.Key + Shift, slot.Count + cell.Count, slot.Offsets + cell.Offsets);
    }

    /// <summary>In order of key, without those that were undone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RiskCell[] Sorted()
    {
        var (keys, count) = (new int[used], 0);
        foreach (var slot in table)
        {
            if (slot.Count != 0 || slot.Offsets != 0)
            {
                keys[count++] = slot.Key;
            }
        }

        Array.Sort(keys, 0, count);
        var cells = new RiskCell[count];
        for (var i = 0; i < count; i++)
        {
            cells[i] = Find(table, keys[i]) with { Key = keys[i] - Shift };
        }

        return cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref RiskCell Find(RiskCell[] slots, int key)
    {
        var (at, mask) = ((int)((uint)key * 2654435769u >> 16), slots.Length - 1);
        while (slots[at & mask].Key is not 0 and var other && other != key)
        {
            at++;
        }

        return ref slots[at & mask];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        var old = table;
        table = new RiskCell[Math.Max(2, 2 * old.Length)];
        foreach (var slot in old)
        {
            if (slot.Key != 0)
            {
                Find(table, slot.Key) = slot;
            }
        }
    }
}
