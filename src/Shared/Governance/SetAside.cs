namespace RevisionGrid;

/// <summary>A stretch of case times. <paramref name="To"/> is exclusive.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.CasePeriod")]
public sealed record CasePeriod(DateTimeOffset From, DateTimeOffset To);

/// <summary>
/// A site has found its feed implausible. It learns nothing, and serves what it knew before, until a governor resumes it.
/// </summary>
/// <param name="From">The case time from which outcomes have been unlearned.</param>
/// <param name="Since">When the hold began.</param>
/// <param name="Revision">The learner as it stands without those outcomes.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.FeedHold")]
public sealed record FeedHold(DateTimeOffset From, DateTimeOffset Since, int Revision, string Reason);

public enum SiteActionKind
{
    SetAside,
    BringBack,
    Resume,
}

/// <summary>A change to what a site learns from.</summary>
/// <param name="Period">Null for resuming.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.SiteAction")]
public sealed record SiteAction(SiteActionKind Kind, CasePeriod? Period);

/// <summary>What setting a period aside would do.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.SetAsidePreview")]
public sealed record SetAsidePreview
{
    /// <summary>As it would be applied: it ends no later than now, or the site's latest case.</summary>
    [Id(0)]
    public required CasePeriod Period { get; init; }

    /// <summary>Counted cases in the period, with or without an outcome.</summary>
    [Id(1)]
    public long Cases { get; init; }

    [Id(2)]
    public long Outcomes { get; init; }

    [Id(3)]
    public long Events { get; init; }

    /// <summary>The sum of the original scores of the cases that have an outcome.</summary>
    [Id(4)]
    public double ExpectedEvents { get; init; }

    /// <summary>On how many of the latest cases outside the period the rest is worked out.</summary>
    [Id(5)]
    public int ComparedCases { get; init; }

    /// <summary>Their mean revised risk under the learner as it stands. Null if there are none.</summary>
    [Id(6)]
    public double? MeanRiskNow { get; init; }

    [Id(7)]
    public double? MeanRiskAfter { get; init; }

    /// <summary>Here "served" is the learner as it stands, and "previewed" is the learner without the period.</summary>
    [Id(8)]
    public IReadOnlyList<FlagPreview> Thresholds { get; init; } = [];
}
