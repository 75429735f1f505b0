using RevisionGrid.Revision;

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

    /// <summary>Pooling drops sites without events and weighs the rest by theirs, which favours those that had more by chance.</summary>
    public bool PoolingRunsHigh
    {
        get
        {
            var measured = Sites.Where(site => site.Card.Measured > 0).ToArray();
            var withFewEvents = measured.Count(site => (site.Card.Events ?? 0) < SmallCells.Least);
            return PooledRevised.PooledOeRatio is not null && 2 * withFewEvents > measured.Length;
        }
    }
}

/// <summary>With under ten measured cases, only the counts of cases are set.</summary>
public sealed record Scorecard
{
    public long Cases { get; init; }

    public long Measured { get; init; }

    public long? Events { get; init; }

    /// <summary>Of the risks as served.</summary>
    public required CalibrationVerdict Verdict { get; init; }

    /// <summary>Of the original score, by the same tests.</summary>
    public required CalibrationVerdict OriginalVerdict { get; init; }

    public Standing Original => OriginalVerdict.Standing;

    public required Benefit Benefit { get; init; }

    public Estimate? OeOriginal { get; init; }

    public Estimate? OeRevised { get; init; }

    public Estimate? OeServed { get; init; }
}

/// <param name="Status">Null in a replay.</param>
public sealed record SiteOverview(string Site, Scorecard Card, SiteStatus? Status, int OpenAlerts)
{
    /// <summary>Lower is more pressing: risks that are off, then an open alert, then the other standings in their order.</summary>
    public int Urgency =>
        (int)Card.Verdict.Standing
        + this switch
        {
            { Card.Verdict.IsOff: true } => 0,
            { OpenAlerts: > 0 } => 100,
            _ => 200,
        };

    public bool NeedsAttention => Card.Verdict.IsOff || Card.Verdict.IsDoubtful || OpenAlerts > 0;
}
