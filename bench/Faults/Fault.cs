namespace RevisionGrid.Bench.Faults;

internal enum FaultKind
{
    Kill,
    Freeze,
    CutLink,
    DatabaseRestart,
    FailedWrite,
    UncertainWrite,
    LateWrite,
    FlippedSnapshot,
    FlippedCaseRow,
    FlippedSummary,
    FlippedTotals,
    FlippedStatus,
    FlippedShare,
    FlippedRevision,
}

/// <param name="Seed">Decides its target, and how long it lasts.</param>
internal sealed record Fault(FaultKind Kind, int Seed)
{
    /// <summary>An outage lasts for seconds, and the faults that follow it fall during it and the recovery.</summary>
    public bool IsOutage => Kind <= FaultKind.DatabaseRestart;

    /// <summary>A hundredth of the faults for each kind of outage, at least one, and the rest shared equally, in a seeded order.</summary>
    public static Fault[] Plan(int count, int seed)
    {
        var (random, kinds) = (new Random(seed), Enum.GetValues<FaultKind>().ToLookup(kind => new Fault(kind, 0).IsOutage));
        var outages = kinds[true].SelectMany(kind => Enumerable.Repeat(kind, Math.Max(1, count / 100))).ToArray();
        var brief = kinds[false].ToArray();
        FaultKind[] all = [.. outages, .. Enumerable.Range(0, Math.Max(0, count - outages.Length)).Select(i => brief[i % brief.Length])];
        random.Shuffle(all);
        return Array.ConvertAll(all, kind => new Fault(kind, random.Next()));
    }
}
