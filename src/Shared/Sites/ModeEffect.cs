namespace RevisionGrid;

/// <summary>A change of mode beside staying as things are. Each site's latest cases are answered again under both, as of now.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModeEffect")]
public sealed record ModeEffect
{
    [Id(0)]
    public int Sites { get; init; }

    /// <summary>Sites that are not serving, and the smallest of a model that has more than 500.</summary>
    [Id(1)]
    public int SitesLeftOut { get; init; }

    /// <summary>The latest 1,000 of each site. The means and the flags are over these.</summary>
    [Id(2)]
    public int Cases { get; init; }

    /// <summary>Null, like the other means and the largest change, if there are no cases.</summary>
    [Id(3)]
    public double? MeanStaying { get; init; }

    [Id(4)]
    public double? MeanChanged { get; init; }

    [Id(5)]
    public double? MeanAbsoluteChange { get; init; }

    [Id(6)]
    public double? LargestChange { get; init; }

    /// <summary>The latest 1,000 of each site whose outcomes it has learned. The events are among these.</summary>
    [Id(7)]
    public int Measured { get; init; }

    [Id(8)]
    public int Events { get; init; }

    [Id(9)]
    public IReadOnlyList<FlagEffect> Thresholds { get; init; } = [];
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.FlagEffect")]
public sealed record FlagEffect
{
    [Id(0)]
    public double Threshold { get; init; }

    [Id(1)]
    public int FlaggedStaying { get; init; }

    [Id(2)]
    public int FlaggedChanged { get; init; }

    [Id(3)]
    public int NewlyFlagged { get; init; }

    [Id(4)]
    public int NoLongerFlagged { get; init; }

    /// <summary>Events whose case is flagged. The rest of <see cref="ModeEffect.Events"/> are missed.</summary>
    [Id(5)]
    public int CaughtStaying { get; init; }

    [Id(6)]
    public int CaughtChanged { get; init; }
}
