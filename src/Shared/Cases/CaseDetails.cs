namespace RevisionGrid;

/// <summary>What was served for a case, why, and what became of it.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.CaseDetails")]
public sealed record CaseDetails
{
    [Id(0)]
    public required string Site { get; init; }

    [Id(1)]
    public required string Id { get; init; }

    [Id(2)]
    public DateTimeOffset Time { get; init; }

    /// <summary>When the answer was given.</summary>
    [Id(3)]
    public DateTimeOffset RecordedAt { get; init; }

    /// <summary>The prediction's entry in the site's journal.</summary>
    [Id(4)]
    public long Sequence { get; init; }

    /// <summary>Whether the case was loaded as history, in which case nobody was given this risk at the time.</summary>
    [Id(5)]
    public bool Imported { get; init; }

    [Id(6)]
    public double Score { get; init; }

    [Id(7)]
    public IReadOnlyDictionary<string, CaseValue> Values { get; init; } = new Dictionary<string, CaseValue>();

    [Id(8)]
    public double Risk { get; init; }

    [Id(9)]
    public double Lower { get; init; }

    [Id(10)]
    public double Upper { get; init; }

    [Id(11)]
    public double Original { get; init; }

    [Id(12)]
    public double Revised { get; init; }

    [Id(13)]
    public SiteMode Mode { get; init; }

    /// <summary>The revision that was served, if the site was frozen.</summary>
    [Id(14)]
    public int? Revision { get; init; }

    [Id(15)]
    public int PolicyVersion { get; init; }

    [Id(16)]
    public PolicyLimit? LimitedBy { get; init; }

    [Id(17)]
    public int? Outcome { get; init; }

    /// <summary>Null while the case waits for its outcome.</summary>
    [Id(18)]
    public OutcomeStatus? Status { get; init; }

    [Id(19)]
    public bool Treated { get; init; }

    /// <summary>Whether the outcome is a 0 assumed because none came within the window.</summary>
    [Id(20)]
    public bool Assumed { get; init; }

    [Id(21)]
    public bool Corrected { get; init; }

    /// <summary>The steps from the original's log-odds to the served risk's. They add up to the difference.</summary>
    [Id(22)]
    public IReadOnlyList<Contribution> Contributions { get; init; } = [];

    [Id(23)]
    public string? Episode { get; init; }

    /// <summary>
    /// Why the score is not learned or measured. Null if it counts, which for a score out of order can change until it is learned.
    /// </summary>
    [Id(24)]
    public Uncounted? Uncounted { get; init; }

    /// <summary>Whether the score is one of those that are learned, measured and alarmed on.</summary>
    [Id(25)]
    public bool Counted { get; init; } = true;

    /// <summary>The version of the model that answered.</summary>
    [Id(26)]
    public int Version { get; init; } = 1;

    /// <inheritdoc cref="Prediction.Warning"/>
    [Id(27)]
    public string? Warning { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.Contribution")]
public sealed record Contribution
{
    /// <summary>A feature, <c>bend</c>, <c>uncertainty</c> for averaging over the posterior, <c>mode</c> or <c>policy</c>.</summary>
    [Id(0)]
    public required string Name { get; init; }

    [Id(1)]
    public double LogOdds { get; init; }
}
