namespace RevisionGrid;

/// <summary>What a site serves: its revision, the original score, or one stored revision. It learns in every mode.</summary>
public enum SiteMode
{
    Live,
    Shadow,
    Frozen,
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.SiteStatus")]
public sealed record SiteStatus
{
    [Id(0)]
    public required string Site { get; init; }

    [Id(1)]
    public long Cases { get; init; }

    /// <summary>Cases that have an outcome, given or assumed.</summary>
    [Id(2)]
    public long Outcomes { get; init; }

    /// <summary>Outcomes in the posterior. Leaves out an unfinished batch.</summary>
    [Id(3)]
    public long Learned { get; init; }

    [Id(4)]
    public SiteMode Mode { get; init; }

    /// <summary>The revision served if frozen, otherwise the latest one stored.</summary>
    [Id(5)]
    public int Revision { get; init; }

    /// <summary>The learner's, served or not.</summary>
    [Id(6)]
    public IReadOnlyList<Coefficient> Coefficients { get; init; } = [];

    /// <summary>Outcomes that wait for their window to close, or are <see cref="Waiting"/>.</summary>
    [Id(7)]
    public long Held { get; init; }

    /// <summary>Outcomes of treated patients that the spec keeps out.</summary>
    [Id(8)]
    public long Excluded { get; init; }

    /// <summary>Cases with no outcome, past the window and the policy's allowance.</summary>
    [Id(9)]
    public long Overdue { get; init; }

    [Id(10)]
    public long MissingValues { get; init; }

    [Id(11)]
    public long UnknownLevels { get; init; }

    [Id(12)]
    public DateTimeOffset? LastCase { get; init; }

    /// <summary>False while all the site's cases are imported history.</summary>
    [Id(13)]
    public bool HasLiveCases { get; init; }

    /// <summary>Whether a correction, or a new version of the model, has yet to reach the posterior.</summary>
    [Id(14)]
    public bool Relearning { get; init; }

    /// <summary>Why the site is not serving, if it is not. The rest is then as it last reported.</summary>
    [Id(15)]
    public string? Damage { get; init; }

    /// <summary>Cases that need no outcome: further scores of an episode, and those that were voided.</summary>
    [Id(16)]
    public long Uncounted { get; init; }

    /// <summary>Events, and outcomes that were kept, whose episode or case has had no score.</summary>
    [Id(17)]
    public long UnmatchedEvents { get; init; }

    /// <summary>Null unless the site holds.</summary>
    [Id(18)]
    public FeedHold? Hold { get; init; }

    /// <summary>Outcomes whose window has closed, but which are not yet learned.</summary>
    [Id(19)]
    public long Waiting { get; init; }

    /// <summary>What they wait for, in words.</summary>
    [Id(20)]
    public string? WaitingFor { get; init; }

    /// <summary>The periods whose cases are neither learned nor measured.</summary>
    [Id(21)]
    public IReadOnlyList<CasePeriod> SetAside { get; init; } = [];

    /// <summary>The version of the model that the site serves. It lags while the site relearns for a later one.</summary>
    [Id(22)]
    public int Version { get; init; } = 1;

    [Id(23)]
    public bool Retired { get; init; }

    /// <summary>Those of the <see cref="Cases"/> that retention has removed.</summary>
    [Id(24)]
    public long Expired { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.Coefficient")]
public sealed record Coefficient
{
    [Id(0)]
    public required string Name { get; init; }

    [Id(1)]
    public double Mean { get; init; }

    [Id(2)]
    public double Sd { get; init; }
}
