namespace RevisionGrid;

/// <summary>A numbered copy of a site's learner, which can be served again. Together they make the parameter history.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.StoredRevision")]
public sealed record StoredRevision
{
    [Id(0)]
    public int Revision { get; init; }

    [Id(1)]
    public DateTimeOffset Time { get; init; }

    [Id(2)]
    public long Learned { get; init; }

    [Id(3)]
    public required IReadOnlyList<Coefficient> Coefficients { get; init; }

    /// <summary>The posterior chance that the latest step was a shift. Null for BLR.</summary>
    [Id(4)]
    public double? ShiftChance { get; init; }

    /// <summary>Auto only.</summary>
    [Id(5)]
    public IReadOnlyDictionary<string, double>? ExpertWeights { get; init; }

    /// <summary>The version of the model whose learner it is. Only a site that serves that version can be frozen at it.</summary>
    [Id(6)]
    public int Version { get; init; } = 1;
}
