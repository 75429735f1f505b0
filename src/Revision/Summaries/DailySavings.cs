using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>The log loss that revising saved on each day's measured cases, so that an interval can allow for runs of luck.</summary>
internal sealed class DailySavings
{
    private readonly Dictionary<int, (long Cases, double Saved)> days = [];

    /// <summary>Oldest first, without those that were undone.</summary>
    public IEnumerable<(long Cases, double Saved)> InOrder => Sorted.Select(day => day.Value);

    private IEnumerable<KeyValuePair<int, (long Cases, double Saved)>> Sorted =>
        days.Where(day => day.Value.Cases != 0).OrderBy(day => day.Key);

    public static int DayOf(DateTime utc) => (int)(utc.Ticks / TimeSpan.TicksPerDay);

    public void Add(int day, long cases, double saved)
    {
        ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(days, day, out _);
        total = (total.Cases + cases, total.Saved + saved);
    }

    public void Merge(DailySavings other)
    {
        foreach (var (day, (cases, saved)) in other.days)
        {
            Add(day, cases, saved);
        }
    }

    /// <summary>For each day in order, its step from the one before, its cases and their saving.</summary>
    public void Write(SummaryWriter writer)
    {
        var previous = 0;
        foreach (var (day, (cases, saved)) in Sorted)
        {
            writer.Integer(day - previous);
            writer.Integer(cases);
            writer.Real(saved);
            previous = day;
        }
    }

    public void Merge(ReadOnlySpan<byte> stored)
    {
        var reader = new SummaryReader(stored);
        var day = 0;
        while (!reader.AtEnd)
        {
            day += (int)reader.Integer();
            Add(day, reader.Integer(), reader.Real());
        }
    }
}
