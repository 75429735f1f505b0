namespace RevisionGrid;

[GenerateSerializer, Immutable, Alias("RevisionGrid.Verification")]
public sealed record Verification(bool Ok, int Sites, long Entries, long Predictions, long AuditEntries, Disagreement? Problem)
{
    /// <summary>One hash over every journal's last hash. It changes with each new entry.</summary>
    [Id(0)]
    public string? JournalHash { get; init; }

    /// <summary>The audit's last hash. Kept elsewhere, it later shows that the audit up to that entry was not rewritten.</summary>
    [Id(1)]
    public string? AuditHash { get; init; }

    /// <summary>The first problem in each part of each site, and the audit's. <see cref="Problem"/> is the first of these.</summary>
    [Id(2)]
    public IReadOnlyList<Disagreement> Problems { get; init; } = [];

    /// <summary>Those of the <see cref="Predictions"/> that rested on a case which has been removed, and so cannot be recomputed.</summary>
    [Id(3)]
    public long NotRecomputed { get; init; }

    /// <summary>Cases that were erased or have expired. They are not among the <see cref="Predictions"/>.</summary>
    [Id(4)]
    public long Removed { get; init; }

    private (bool, int, long, long, long, Disagreement?, string?, string?, long, long) Values =>
        (Ok, Sites, Entries, Predictions, AuditEntries, Problem, JournalHash, AuditHash, NotRecomputed, Removed);

    /// <summary>Compares by value, the list included.</summary>
    public bool Equals(Verification? other) => other is not null && Values == other.Values && Problems.SequenceEqual(other.Problems);

    public override int GetHashCode() => Values.GetHashCode();
}

/// <summary>The first entry that disagrees. With no site, the sequence is the audit's, or 0 if a whole site is missing.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Disagreement")]
public sealed record Disagreement(string? Site, long Sequence, string? Id, string Message);
