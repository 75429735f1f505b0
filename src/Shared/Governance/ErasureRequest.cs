namespace RevisionGrid;

/// <summary>Names a patient by one of <see cref="Id"/> and <see cref="Episode"/>. The id of one score stands for its whole stay.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ErasureRequest")]
public sealed record ErasureRequest
{
    /// <summary>Required over HTTP.</summary>
    [Id(0)]
    public string? Site { get; init; }

    [Id(1)]
    public string? Id { get; init; }

    [Id(2)]
    public string? Episode { get; init; }

    /// <summary>The audit keeps it, so it must not say who the patient is.</summary>
    [Id(3)]
    public required string Reason { get; init; }
}
