namespace RevisionGrid;

/// <summary>A model and its sites, from twelve months before its latest outcome, as the sites last stored them.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelOverview")]
public sealed record ModelOverview
{
    [Id(0)]
    public required string Model { get; init; }

    /// <summary>Whether history is still being loaded, so that the figures are incomplete.</summary>
    [Id(1)]
    public bool Importing { get; init; }

    /// <summary>Null if there are no cases.</summary>
    [Id(2)]
    public DateTimeOffset? From { get; init; }

    /// <summary>Exclusive.</summary>
    [Id(3)]
    public DateTimeOffset? To { get; init; }

    /// <summary>Of the risks as served.</summary>
    [Id(4)]
    public required CalibrationVerdict Calibration { get; init; }

    [Id(5)]
    public required Benefit Benefit { get; init; }

    /// <summary>Those that need attention first.</summary>
    [Id(6)]
    public required IReadOnlyList<SiteVerdict> Sites { get; init; }

    /// <summary>The original score's if that fails, and otherwise that of the served risks.</summary>
    [Id(7)]
    public DiscriminationVerdict Discrimination { get; init; } = DiscriminationVerdict.Untold;

    /// <summary>The end of the period's last month with imported history, whose risks nobody was given. Null if it has none.</summary>
    [Id(8)]
    public DateTimeOffset? ReplayedUntil { get; init; }
}

/// <summary>One site, over its model's period.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.SiteVerdict")]
public sealed record SiteVerdict
{
    [Id(0)]
    public required string Site { get; init; }

    [Id(1)]
    public SiteMode Mode { get; init; }

    [Id(2)]
    public int OpenAlerts { get; init; }

    /// <summary>Of the risks as served.</summary>
    [Id(3)]
    public required CalibrationVerdict Calibration { get; init; }

    [Id(4)]
    public required Benefit Benefit { get; init; }

    /// <summary>The original score's if that fails, and otherwise that of the served risks.</summary>
    [Id(5)]
    public DiscriminationVerdict Discrimination { get; init; } = DiscriminationVerdict.Untold;
}
