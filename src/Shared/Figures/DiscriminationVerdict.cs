namespace RevisionGrid;

/// <summary>Whether patients who had the event were given higher risks than those who did not.</summary>
public enum Ranking
{
    Reversed,
    NearChance,
    RanksPatients,
    TooFew,
}

/// <summary>A ranking, with the AUC that decided it.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.DiscriminationVerdict")]
public sealed record DiscriminationVerdict
{
    [Id(0)]
    public Ranking Ranking { get; init; }

    /// <summary>Null without ten events and ten non-events.</summary>
    [Id(1)]
    public Estimate? Auc { get; init; }
}
