namespace RevisionGrid;

/// <summary>Says that a model scores one stay many times. Every score is answered, but only some count.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.EpisodeSpec")]
public sealed record EpisodeSpec
{
    /// <summary>A score is the risk of an event within this many hours. Null if it is the risk of one at any time in the stay.</summary>
    [Id(0)]
    public double? HorizonHours { get; init; }
}
