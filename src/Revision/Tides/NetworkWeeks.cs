using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <param name="Sites">How many sites' shares are in <paramref name="Sum"/>. A week that none has any longer is dropped whole.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct PooledWeek(Week Sum, double Sites);

/// <summary>The sites' weeks added up. A site's can be taken out again, at a cost that does not depend on the number of sites.</summary>
internal sealed class NetworkWeeks
{
    // Longer than the gaps in a file that is dated by the month.
    private const int LongestGap = 8;
    private const int WeeksToTrustOneSite = 13;

    private readonly Dictionary<int, PooledWeek> weeks = [];

    public NetworkWeeks(ReadOnlySpan<double> stored)
    {
        foreach (var week in MemoryMarshal.Cast<double, PooledWeek>(stored))
        {
            weeks[(int)week.Sum.Number] = week;
        }
    }

    /// <param name="sign">1 to add a site's weeks, and −1 to take them out.</param>
    public void Add(ReadOnlySpan<double> shared, int sign)
    {
        foreach (var (number, g, c) in MemoryMarshal.Cast<double, Week>(shared))
        {
            ref var pooled = ref CollectionsMarshal.GetValueRefOrAddDefault(weeks, (int)number, out _);
            pooled = new(new(number, pooled.Sum.G + (sign * g), pooled.Sum.C + (sign * c)), pooled.Sites + sign);
            if (pooled.Sites <= 0)
            {
                weeks.Remove((int)number);
            }
        }
    }

    public double[] ToNumbers() => MemoryMarshal.Cast<PooledWeek, double>(InOrder()).ToArray();

    /// <summary>The weeks that the tide is learned from, oldest first, with the empty ones. None if no site has a week.</summary>
    public IEnumerable<PooledWeek> Window()
    {
        var numbers = weeks.Count == 0 ? [] : Enumerable.Range(LastWeek() - TideFilter.Weeks + 1, TideFilter.Weeks);
        return numbers.Select(number => weeks.GetValueOrDefault(number, new(new(number, default, default), 0)));
    }

    public Line Latest()
    {
        var filter = new TideFilter();
        foreach (var (week, _) in Window())
        {
            filter.Learn(week.G, week.C);
        }

        return filter.Belief.Mean;
    }

    private PooledWeek[] InOrder() => [.. weeks.Values.OrderBy(week => week.Sum.Number)];

    // The latest week, passing over a short run that lies far beyond the rest and that no second site confirms: a mistyped date.
    private int LastWeek()
    {
        var all = InOrder();
        var end = all.Length - 1;
        for (var i = end; i >= 0; i--)
        {
            end = i < end && all[i + 1].Sum.Number - all[i].Sum.Number > LongestGap ? i : end;
            if (all[i].Sites > 1 || end - i + 1 >= WeeksToTrustOneSite)
            {
                return (int)all[end].Sum.Number;
            }
        }

        return (int)all[^1].Sum.Number;
    }
}
