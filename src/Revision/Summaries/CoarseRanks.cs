using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>
/// Enough of a series to measure its AUC, in little memory: its bins are joined in pairs until few are in use.
/// So risks that lie close together keep fine bins, and the result does not depend on the order of merging.
/// </summary>
internal sealed class CoarseRanks
{
    private const int MostCells = 160;

    // In order of key, which is twice the bin, plus one for events.
    private (int Key, int Count)[] cells = [];
    private int halvings;

    public CoarseRanks() { }

    /// <param name="sorted">In order of key.</param>
    public CoarseRanks(List<(int Key, int Count)> sorted)
    {
        cells = [.. sorted];
        Shrink();
    }

    public RiskPoints Points()
    {
        var points = new RiskPoints(cells.Length);
        foreach (var (key, count) in cells)
        {
            points.Add(key >> 1, (key & 1) == 1, count);
        }

        return points;
    }

    public void Add(CoarseRanks other)
    {
        var coarsest = Math.Max(halvings, other.halvings);
        cells = Joined(cells, coarsest - halvings, other.cells, coarsest - other.halvings);
        halvings = coarsest;
        Shrink();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Key, int Count)[] Joined((int Key, int Count)[] a, int halveA, (int Key, int Count)[] b, int halveB)
    {
        var joined = new (int Key, int Count)[a.Length + b.Length];
        int i = 0,
            j = 0,
            used = 0;
        while (i < a.Length || j < b.Length)
        {
            var bin = Math.Min(
                i < a.Length ? a[i].Key >> (1 + halveA) : int.MaxValue,
                j < b.Length ? b[j].Key >> (1 + halveB) : int.MaxValue
            );
            int all = 0,
                events = 0;
            for (; i < a.Length && a[i].Key >> (1 + halveA) == bin; i++)
            {
                (all, events) = (all + a[i].Count, events + ((a[i].Key & 1) * a[i].Count));
            }

            for (; j < b.Length && b[j].Key >> (1 + halveB) == bin; j++)
            {
                (all, events) = (all + b[j].Count, events + ((b[j].Key & 1) * b[j].Count));
            }

            if (all > events)
            {
                joined[used++] = (2 * bin, all - events);
            }

            if (events > 0)
            {
                joined[used++] = ((2 * bin) + 1, events);
            }
        }

        return joined[..used];
    }

    private void Shrink()
    {
        for (; cells.Length > MostCells; halvings++)
        {
            cells = Joined(cells, 1, [], 0);
        }
    }
}
