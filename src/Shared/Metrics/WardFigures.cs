namespace RevisionGrid;

/// <summary>What acting at each threshold means for a ward, by episode. It uses every score before an event, counted or not.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.WardFigures")]
public sealed record WardFigures
{
    [Id(0)]
    public long Episodes { get; init; }

    /// <summary>Episodes with an event. Null if there are too few episodes to show it.</summary>
    [Id(1)]
    public long? Events { get; init; }

    /// <summary>Those whose time is unknown. Any flag in the episode catches them, and they give no hours of warning.</summary>
    [Id(2)]
    public long? EventsWithoutTime { get; init; }

    /// <summary>From each episode's first score to its last, or to its event if that is sooner.</summary>
    [Id(3)]
    public double? PatientDays { get; init; }

    [Id(4)]
    public IReadOnlyList<WardThreshold> Thresholds { get; init; } = [];
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.WardThreshold")]
public sealed record WardThreshold
{
    /// <summary>A risk at or above this is a flag.</summary>
    [Id(0)]
    public double Threshold { get; init; }

    [Id(1)]
    public required WardFlags Original { get; init; }

    [Id(2)]
    public required WardFlags Revised { get; init; }

    [Id(3)]
    public required WardFlags Served { get; init; }
}

/// <summary>One series at one threshold. An undefined or hidden figure is null, with its reason in <see cref="Undefined"/>.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.WardFlags")]
public sealed record WardFlags
{
    /// <summary>Episodes with a flag before any event.</summary>
    [Id(0)]
    public long? StaysFlagged { get; init; }

    /// <summary>Episodes with an event that were flagged before it.</summary>
    [Id(1)]
    public long? EventsCaught { get; init; }

    [Id(2)]
    public double? FlaggedPerEventCaught { get; init; }

    [Id(3)]
    public double? FlaggedPer100PatientDays { get; init; }

    /// <summary>From the first flag to the event, over the events caught whose time is known.</summary>
    [Id(4)]
    public double? MedianWarningHours { get; init; }

    /// <summary>Reasons, by the figure's JSON name.</summary>
    [Id(5)]
    public IReadOnlyDictionary<string, string> Undefined { get; init; } = new Dictionary<string, string>();
}
