namespace RevisionGrid;

/// <summary>The bounds on a model's automatic updating. The default restricts nothing.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Policy")]
public sealed record Policy
{
    [Id(0)]
    public SiteMode NewSiteMode { get; init; } = SiteMode.Live;

    /// <summary>A live site serves the original score until it has learned this many outcomes.</summary>
    [Id(1)]
    public long MinOutcomes { get; init; }

    /// <summary>The furthest that the served log-odds may move from the original score's.</summary>
    [Id(2)]
    public double? MaxLogOddsShift { get; init; }

    /// <summary>Whether a harm alarm puts a live site in shadow by itself.</summary>
    [Id(3)]
    public bool ShadowOnHarm { get; init; }

    /// <summary>Whether a governor's change waits for another person's approval.</summary>
    [Id(4)]
    public bool SecondPerson { get; init; }

    /// <summary>A feed is quiet after this long with no case, or ten of its usual gaps if that is longer.</summary>
    [Id(5)]
    public double QuietAfterDays { get; init; } = 7;

    /// <summary>An outcome is overdue this long after its window closes.</summary>
    [Id(6)]
    public double OverdueAfterDays { get; init; } = 30;

    /// <summary>Whether a site whose feed looks broken holds, as it does at first, or only alerts. In a change, null keeps it.</summary>
    [Id(7)]
    public bool? HoldOnBrokenFeed { get; init; }

    /// <summary>The only names under which a new site may start. Empty allows any. In a change, null keeps them.</summary>
    [Id(8)]
    public IReadOnlyList<string>? AllowedSites { get; init; }

    /// <summary>Cases older than this are removed. 0 keeps them for good. In a change, null keeps it.</summary>
    [Id(9)]
    public int? RetentionDays { get; init; }

    private (SiteMode, long, double?, bool, bool, double, double, bool?, int?) Values =>
        (
            NewSiteMode,
            MinOutcomes,
            MaxLogOddsShift,
            ShadowOnHarm,
            SecondPerson,
            QuietAfterDays,
            OverdueAfterDays,
            HoldOnBrokenFeed,
            RetentionDays
        );

    /// <summary>Compares by value, the list included.</summary>
    public bool Equals(Policy? other) =>
        other is not null && Values == other.Values && (AllowedSites ?? []).SequenceEqual(other.AllowedSites ?? []);

    public override int GetHashCode() => Values.GetHashCode();
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.PolicyVersion")]
public sealed record PolicyVersion
{
    /// <summary>0 is the default policy that a model starts with.</summary>
    [Id(0)]
    public int Version { get; init; }

    [Id(1)]
    public required Policy Policy { get; init; }

    [Id(2)]
    public DateTimeOffset Time { get; init; }

    [Id(3)]
    public required string By { get; init; }

    [Id(4)]
    public required string Reason { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.ModeChange")]
public sealed record ModeChange
{
    [Id(0)]
    public required SiteMode Mode { get; init; }

    /// <summary>Frozen, at one site only: the revision to serve. Null freezes the learner as it stands.</summary>
    [Id(1)]
    public int? Revision { get; init; }

    [Id(2)]
    public required string Reason { get; init; }

    /// <summary>For a whole model: also makes this the policy's mode for new sites.</summary>
    [Id(3)]
    public bool LaterSites { get; init; }
}

public enum ChangeStatus
{
    Applied,
    Proposed,
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.ChangeResult")]
public sealed record ChangeResult
{
    [Id(0)]
    public ChangeStatus Status { get; init; }

    /// <summary>The proposal that waits for a second person.</summary>
    [Id(1)]
    public long? Proposal { get; init; }

    /// <summary>
    /// Sites that have yet to record a change to the whole model. One in memory does so within a round, and any other before it answers.
    /// </summary>
    [Id(2)]
    public int SitesPending { get; init; }

    /// <summary>The number of the version that was added, if one was.</summary>
    [Id(3)]
    public int? Version { get; init; }
}
