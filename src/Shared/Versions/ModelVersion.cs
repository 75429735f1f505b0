namespace RevisionGrid;

public enum VersionStart
{
    /// <summary>The scores come from the same source, so each site learns the new spec from the cases that it has.</summary>
    Relearn,

    /// <summary>The scores come from a new source, so nothing that was learned applies to them.</summary>
    Fresh,
}

/// <summary>One of the specs that a model has had under its name.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelVersion")]
public sealed record ModelVersion
{
    /// <summary>1 is the spec that the model was created with.</summary>
    [Id(0)]
    public int Version { get; init; }

    [Id(1)]
    public required ModelSpec Spec { get; init; }

    [Id(2)]
    public VersionStart Start { get; init; }

    /// <summary>The fresh version from which this one descends. A version learns from the cases of every version of its line.</summary>
    [Id(3)]
    public int Line { get; init; }

    /// <summary>The earlier version whose spec and line this one takes up again.</summary>
    [Id(4)]
    public int? BackTo { get; init; }

    [Id(5)]
    public DateTimeOffset Time { get; init; }

    /// <summary>Null for version 1, like the reason.</summary>
    [Id(6)]
    public string? By { get; init; }

    [Id(7)]
    public string? Reason { get; init; }

    /// <summary>How many sites serve it, as each last reported.</summary>
    [Id(8)]
    public int Sites { get; init; }
}
