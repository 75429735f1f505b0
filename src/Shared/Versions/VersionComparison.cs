namespace RevisionGrid;

/// <summary>The revised risks of the latest version beside those of another, or of a spec that could be the next.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.VersionComparison")]
public sealed record VersionComparison
{
    /// <summary>
    /// True if both were replayed over the same cases. Versions with different sources of scores have none in common, and each is then
    /// measured on the cases that it answered.
    /// </summary>
    [Id(0)]
    public bool SameCases { get; init; }

    [Id(1)]
    public required MetricSet Latest { get; init; }

    [Id(2)]
    public required MetricSet Other { get; init; }

    /// <summary>What the other would save against the latest. Null unless they have the same cases.</summary>
    [Id(3)]
    public Benefit? Benefit { get; init; }
}
