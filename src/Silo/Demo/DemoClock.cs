namespace RevisionGrid.Silo.Demo;

/// <summary>Runs behind the real clock while the demo lives through its past, so that alerts and the audit have believable dates.</summary>
internal sealed class DemoClock(TimeProvider real) : TimeProvider
{
    private long ticksBehind;

    public TimeProvider Real => real;

    public void GoTo(int daysAgo) => Volatile.Write(ref ticksBehind, daysAgo * TimeSpan.TicksPerDay);

    public override DateTimeOffset GetUtcNow() => real.GetUtcNow().AddTicks(-Volatile.Read(ref ticksBehind));
}
