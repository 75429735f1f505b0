using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>
/// Keeps the sites in memory within a budget: the longest idle make room for a new one, and if none can, it is refused. The budget is
/// counted and not measured, since by the time that the collector reports pressure a burst of large sites has already filled the heap.
/// </summary>
internal sealed class SiteMemory(GridOptions options)
{
    // The rest is for requests, pages, pooling, imports and the collector's own room.
    private const double ShareOfHeap = 0.35;
    private const int BytesPerSite = 40_000;
    private const int MatricesPerSite = 16;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    private readonly Lock gate = new();
    private readonly HashSet<Place> staying = [];
    private long used;
    private long leaving;

    public long Budget { get; } = options.SiteMemoryBytes ?? (long)(ShareOfHeap * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    public static long MatrixBytes(RevisionModel model) => sizeof(double) * (long)Symmetric.Length(model.Dimension);

    /// <summary>An upper estimate: the learner, a frozen copy of it, and the activation around them.</summary>
    public static long BytesOf(RevisionModel model) => BytesPerSite + (MatricesPerSite * MatrixBytes(model));

    /// <param name="leave">Has the site store what it must and dispose of its place. It is called from any thread.</param>
    public async Task<Place> Reserve(RevisionModel model, Action leave)
    {
        var place = new Place(this, BytesOf(model), leave);
        var started = options.Timers.GetTimestamp();
        while (!TryAdmit(place))
        {
            if (options.Timers.GetElapsedTime(started) > Patience)
            {
                throw new RevisionGridException(
                    ErrorKind.Overloaded,
                    null,
                    "The silo has no memory free for another site. Try again shortly."
                );
            }

            ChooseToLeave(place.Bytes).ForEach(idle => idle.Leave());
            await Task.Delay(Pause, options.Timers);
        }

        return place;
    }

    private bool TryAdmit(Place place)
    {
        lock (gate)
        {
            if (used + place.Bytes > Budget)
            {
                return false;
            }

            used += place.Bytes;
            place.Touch();
            return staying.Add(place);
        }
    }

    // A twentieth of the budget goes at a time, so that the sites are not sorted again for each newcomer.
    private List<Place> ChooseToLeave(long needed)
    {
        lock (gate)
        {
            List<Place> chosen = [];
            if (used - leaving + needed > Budget)
            {
                foreach (var place in staying.OrderBy(place => place.UsedAt).TakeWhile(_ => used - leaving + needed > Budget * 0.95))
                {
                    leaving += place.Bytes;
                    chosen.Add(place);
                }

                staying.ExceptWith(chosen);
            }

            return chosen;
        }
    }

    private void Release(Place place)
    {
        lock (gate)
        {
            used -= place.Bytes;
            leaving -= staying.Remove(place) ? 0 : place.Bytes;
        }
    }

    private long Timestamp() => options.Timers.GetTimestamp();

    internal sealed class Place(SiteMemory memory, long bytes, Action leave) : IDisposable
    {
        public long Bytes => bytes;
        public long UsedAt { get; private set; }

        public void Touch() => UsedAt = memory.Timestamp();

        public void Leave() => leave();

        public void Dispose() => memory.Release(this);
    }
}
