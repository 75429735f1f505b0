namespace RevisionGrid;

/// <summary>A model's next version: a <see cref="Spec"/> with its <see cref="Start"/>, or an earlier version to go back to.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.VersionRequest")]
public sealed record VersionRequest
{
    [Id(0)]
    public ModelSpec? Spec { get; init; }

    [Id(1)]
    public VersionStart? Start { get; init; }

    [Id(2)]
    public int? BackTo { get; init; }

    [Id(3)]
    public required string Reason { get; init; }
}
