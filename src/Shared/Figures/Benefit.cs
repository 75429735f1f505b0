namespace RevisionGrid;

/// <summary>Learning costs a little where the score is already right, and that is told apart from harm.</summary>
public enum Effect
{
    Helps,
    Harms,
    CostsLittle,
    Unclear,
    TooFew,

    /// <summary>Only in a replay, whose rows were ordered by outcome.</summary>
    Withheld,
}

/// <summary>Whether revising helped: the revised risks against the original score, on the same cases.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Benefit")]
public sealed record Benefit
{
    /// <summary>A smaller saving is none to speak of.</summary>
    internal const double Visible = 0.001;

    [Id(0)]
    public Effect Effect { get; init; }

    /// <summary>The share of the original score's log loss that the revision saves. Null without ten events and ten non-events.</summary>
    [Id(1)]
    public Estimate? Saving { get; init; }

    /// <summary>Whether the original score was served throughout, so that the revision changed no answer.</summary>
    [Id(2)]
    public bool Unserved { get; init; }

    /// <summary>What the served risks saved, where modes or policy made that differ by 0.001 or more.</summary>
    [Id(3)]
    public double? ServedSaving { get; init; }

    /// <summary>Whether the revision helps, and enough of it was served for that to show.</summary>
    internal bool HelpsAsServed => Effect is Effect.Helps && !Unserved && (ServedSaving ?? Visible) >= Visible;
}
