namespace RevisionGrid.Revision;

/// <summary>The cases over which some evidence has been gathered. They may come in any order of time.</summary>
internal struct Stretch
{
    private long earliest;
    private long latest;
    private long earliestBefore;
    private long countBefore;
    private long count;

    public readonly long Count => count;

    public readonly DateTime Earliest => new(earliest, DateTimeKind.Utc);

    public readonly DateTime Latest => new(latest, DateTimeKind.Utc);

    /// <summary>Takes in the stretch before as well, since the first cases of a change can look ordinary by chance.</summary>
    public readonly DateTime EarlyStart => new(countBefore > 0 ? Math.Min(earliest, earliestBefore) : earliest, DateTimeKind.Utc);

    public void Add(DateTime time)
    {
        earliest = count == 0 ? time.Ticks : Math.Min(earliest, time.Ticks);
        latest = count == 0 ? time.Ticks : Math.Max(latest, time.Ticks);
        count++;
    }

    public void StartAgain() => (earliestBefore, countBefore, count) = (earliest, count, 0);
}
