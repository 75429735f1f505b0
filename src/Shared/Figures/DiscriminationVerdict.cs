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
    internal const double LeastUseful = 0.6;

    internal static readonly DiscriminationVerdict Untold = new() { Ranking = Ranking.TooFew };

    [Id(0)]
    public Ranking Ranking { get; init; }

    /// <summary>Null without ten events and ten non-events.</summary>
    [Id(1)]
    public Estimate? Auc { get; init; }

    internal bool Fails => Ranking <= Ranking.NearChance;

    /// <summary>Whether the interval also rules out the least useful AUC. A weak model at a small site often fails by chance.</summary>
    internal bool ClearlyFails => Fails && (Auc!.Upper ?? Auc.Value) < LeastUseful;
}
