namespace RevisionGrid;

/// <summary>Whether risks were right and revising helped, over the cases whose outcome is known and whose window has closed.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelVerdict")]
public sealed record ModelVerdict
{
    [Id(0)]
    public required string Model { get; init; }

    /// <summary>As applied: a key confined to a site gets that site.</summary>
    [Id(1)]
    public required MetricsQuery Filter { get; init; }

    /// <summary>Null, like every count here, if it would describe one to nine cases.</summary>
    [Id(2)]
    public long? Cases { get; init; }

    [Id(3)]
    public long? Events { get; init; }

    [Id(4)]
    public required SeriesVerdict Original { get; init; }

    [Id(5)]
    public required SeriesVerdict Served { get; init; }

    [Id(6)]
    public required Benefit Benefit { get; init; }

    /// <summary>In the spec's order.</summary>
    [Id(7)]
    public required IReadOnlyList<ThresholdFlags> Thresholds { get; init; }

    [Id(8)]
    public SeriesVerdict Revised { get; init; } =
        new()
        {
            Calibration = new() { Standing = Standing.NoOutcomes },
            Discrimination = DiscriminationVerdict.Untold,
        };

    /// <summary>The end of the period's last month with imported history, whose risks nobody was given. Null if it has none.</summary>
    [Id(9)]
    public DateTimeOffset? ReplayedUntil { get; init; }
}

/// <summary>What the outcomes show about one series of risks. Every series gets the same tests.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.SeriesVerdict")]
public sealed record SeriesVerdict
{
    [Id(0)]
    public required CalibrationVerdict Calibration { get; init; }

    [Id(1)]
    public required DiscriminationVerdict Discrimination { get; init; }

    /// <summary>Every subgroup whose risks were clearly too low or too high over the whole period, the clearest first.</summary>
    [Id(2)]
    public IReadOnlyList<CalibrationVerdict> SubgroupsOff { get; init; } = [];
}

/// <summary>
/// Whom a threshold flags, before and after revising. A series is null if it flags one to nine cases, or has only so many.
/// </summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ThresholdFlags")]
public sealed record ThresholdFlags
{
    [Id(0)]
    public double Threshold { get; init; }

    [Id(1)]
    public FlagCounts? Original { get; init; }

    [Id(2)]
    public FlagCounts? Revised { get; init; }

    [Id(3)]
    public FlagCounts? Served { get; init; }

    /// <summary>Whether the revision catches fewer events than the original score by a tenth, and by five.</summary>
    internal bool LosesEvents => Original is not null && Original.Caught - (Revised?.Caught ?? 9) >= Math.Max(5, Original.Caught / 10.0);
}

/// <summary>The measured cases with a risk at or above a threshold.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.FlagCounts")]
public sealed record FlagCounts
{
    [Id(0)]
    public long Flagged { get; init; }

    /// <summary>Those of them that had the event.</summary>
    [Id(1)]
    public long Caught { get; init; }
}
