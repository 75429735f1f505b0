namespace RevisionGrid;

/// <summary>Who did what, when and why. Each entry's hash covers the one before it.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.AuditEntry")]
public sealed record AuditEntry
{
    [Id(0)]
    public long Sequence { get; init; }

    [Id(1)]
    public DateTimeOffset Time { get; init; }

    [Id(2)]
    public required string Actor { get; init; }

    /// <summary>Such as <c>mode.changed</c>, <c>policy.changed</c> or <c>alert.acknowledged</c>.</summary>
    [Id(3)]
    public required string Action { get; init; }

    [Id(4)]
    public string? Model { get; init; }

    [Id(5)]
    public string? Site { get; init; }

    [Id(6)]
    public string? Reason { get; init; }

    [Id(7)]
    public required string Detail { get; init; }

    [Id(8)]
    public required string Hash { get; init; }
}
