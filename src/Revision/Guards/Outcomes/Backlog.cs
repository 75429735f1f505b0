using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>
/// Roughly how many of the last days' cases still lack an outcome, by case time. It tells a batch that is sorted by outcome,
/// whose first outcomes pass over most cases, from a stuck feed, which passes over none.
/// </summary>
internal struct Backlog
{
    private const int Capacity = 48;
    private const int SmallestSlice = 4;
    private const long KeptTicks = 8 * TimeSpan.TicksPerDay;
    private const double MemoryCases = 500;

    private Slices slices;
    private long used;
    private long latest;
    private double expiredCases;
    private double expiredOpen;

    public void Expect(DateTime time)
    {
        if (used == 0 || (time.Ticks > latest && slices[(int)used - 1].Cases >= SmallestSlice))
        {
            MakeRoom(time);
            slices[(int)used++] = new Slice { Start = time.Ticks };
        }

        latest = Math.Max(latest, time.Ticks);
        slices[0].Start = Math.Min(slices[0].Start, time.Ticks);
        ref var slice = ref slices[Find(time)];
        slice.Cases++;
        slice.Open++;
    }

    public void Answer(DateTime time)
    {
        if (Find(time) is >= 0 and var index && slices[index].Open > 0)
        {
            slices[index].Open--;
        }
    }

    /// <summary>Cases around those times whose outcomes are to come, leaving out the share that this feed never reports.</summary>
    public readonly double Awaited(DateTime from, DateTime to)
    {
        var neverReported = expiredOpen / Math.Max(expiredCases, 1);
        var awaited = 0.0;
        for (var (index, last) = (Math.Max(Find(from), 0), Find(to)); index <= last; index++)
        {
            awaited += slices[index].Open - (neverReported * slices[index].Cases);
        }

        return Math.Max(awaited, 0);
    }

    private readonly int Find(DateTime time)
    {
        var index = (int)used - 1;
        while (index >= 0 && slices[index].Start > time.Ticks)
        {
            index--;
        }

        return index;
    }

    private void MakeRoom(DateTime now)
    {
        while (used > 1 && slices[1].Start < now.Ticks - KeptTicks)
        {
            var weight = MemoryCases / (MemoryCases + slices[0].Cases);
            (expiredCases, expiredOpen) = ((weight * expiredCases) + slices[0].Cases, (weight * expiredOpen) + slices[0].Open);
            Remove(0);
        }

        if (used < Capacity)
        {
            return;
        }

        // Join the neighbours that have least to say, so that the detail is kept where outcomes are awaited.
        var (best, fewest) = (0, long.MaxValue);
        for (var index = 0; index < Capacity - 1; index++)
        {
            var (one, next) = (slices[index], slices[index + 1]);
            var size = (100 * (one.Open + next.Open)) + one.Cases + next.Cases;
            (best, fewest) = size < fewest ? (index, size) : (best, fewest);
        }

        slices[best].Cases += slices[best + 1].Cases;
        slices[best].Open += slices[best + 1].Open;
        Remove(best + 1);
    }

    private void Remove(int index)
    {
        slices[(index + 1)..].CopyTo(slices[index..]);
        used--;
    }

    private struct Slice
    {
        public long Start;
        public long Cases;
        public long Open;
    }

    [InlineArray(Capacity)]
    private struct Slices
    {
        private Slice first;
    }
}
