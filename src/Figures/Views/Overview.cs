namespace RevisionGrid.Figures;

/// <summary>A model, or one of its sites, over a period: what can be said without fitting anything.</summary>
public sealed record Overview
{
    public required string Model { get; init; }

    /// <summary>Null if this covers every site.</summary>
    public string? Site { get; init; }

    public required ModelSpec Spec { get; init; }

    public bool Importing { get; init; }

    /// <summary>Null, like <see cref="History"/>, if there are no cases or they have no times.</summary>
    public Period? Period { get; init; }

    /// <summary>From the model's first case to its last.</summary>
    public Period? History { get; init; }

    public required Scorecard All { get; init; }

    /// <summary>Those that need attention first.</summary>
    public required IReadOnlyList<SiteOverview> Sites { get; init; }

    /// <summary>Only the pooled O/E and its reasons are set.</summary>
    public required MetricSet PooledOriginal { get; init; }

    public required MetricSet PooledRevised { get; init; }
}

/// <param name="Status">Null in a replay.</param>
public sealed record SiteOverview(string Site, Scorecard Card, SiteStatus? Status, int OpenAlerts)
{
    /// <summary>On hold, or stopped by damage.</summary>
    public bool IsHalted => Status is { Hold: not null } or { Damage: not null };

    /// <summary>Lower is more pressing: a halt, no ranking, risks that are off, an open alert, then the other standings in order.</summary>
    public int Urgency =>
        this switch
        {
            { IsHalted: true } => -2,
            { Card.Ranking.ClearlyFails: true } => -1,
            { Card.Verdict.IsOff: true } => (int)Card.Verdict.Standing,
            { OpenAlerts: > 0 } => 100 + (int)Card.Verdict.Standing,
            { HasBrokenSource: true } => 150,
            { Card.Ranking.Fails: true } => 200,
            _ => 200 + (int)Card.Verdict.Standing,
        };

    public bool HasBrokenSource => BrokenSource.Is(Card.OriginalVerdict);

    public bool NeedsAttention => IsHalted || Card.IsOff || Card.IsDoubtful || OpenAlerts > 0 || HasBrokenSource;
}
