namespace RevisionGrid;

[GenerateSerializer, Immutable, Alias("RevisionGrid.RepairRequest")]
public sealed record RepairRequest
{
    /// <summary>Null for every site of the model.</summary>
    [Id(0)]
    public string? Site { get; init; }

    [Id(1)]
    public string? Reason { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.RepairResult")]
public sealed record RepairResult
{
    /// <summary>How many sites were verified. Those that passed were left as they were.</summary>
    [Id(0)]
    public int Checked { get; init; }

    [Id(1)]
    public IReadOnlyList<SiteRepair> Repaired { get; init; } = [];

    /// <summary>What verification of those sites still finds.</summary>
    [Id(2)]
    public IReadOnlyList<Disagreement> Remaining { get; init; } = [];
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.SiteRepair")]
public sealed record SiteRepair
{
    [Id(0)]
    public required string Site { get; init; }

    /// <summary>What was rebuilt and what was lost, as the audit has it.</summary>
    [Id(1)]
    public required string Detail { get; init; }

    [Id(2)]
    public long LostEntries { get; init; }

    /// <summary>The first 10,000 cases whose prediction or outcome was lost.</summary>
    [Id(3)]
    public IReadOnlyList<string> IdsToResend { get; init; } = [];
}
