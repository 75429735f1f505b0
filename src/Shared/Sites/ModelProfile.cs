namespace RevisionGrid;

/// <summary>What a committee says of a model. It is no part of the spec, and changes no risk. Null is not yet said.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelProfile")]
public sealed record ModelProfile
{
    /// <summary>The person or team that answers for the model.</summary>
    [Id(0)]
    public string? Owner { get; init; }

    /// <summary>For which patients, and for which decision.</summary>
    [Id(1)]
    public string? IntendedUse { get; init; }

    /// <summary>What counts as an event.</summary>
    [Id(2)]
    public string? OutcomeDefinition { get; init; }
}
