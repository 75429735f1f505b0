namespace RevisionGrid;

/// <summary>How a site's most recent cases would have been answered under another mode or revision.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModePreview")]
public sealed record ModePreview
{
    [Id(0)]
    public int Cases { get; init; }

    /// <summary>Null, like the other means, if there are no cases.</summary>
    [Id(1)]
    public double? MeanServed { get; init; }

    [Id(2)]
    public double? MeanPreviewed { get; init; }

    [Id(3)]
    public double? MeanAbsoluteChange { get; init; }

    [Id(4)]
    public double? LargestChange { get; init; }

    [Id(5)]
    public IReadOnlyList<FlagPreview> Thresholds { get; init; } = [];

    /// <summary>Each case's two risks, oldest first, without ids.</summary>
    [Id(6)]
    public IReadOnlyList<RiskPair> Risks { get; init; } = [];

    /// <summary>The change beside staying as it is. The other fields compare it with what was served at the time.</summary>
    [Id(7)]
    public ModeEffect? Effect { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.FlagPreview")]
public sealed record FlagPreview
{
    [Id(0)]
    public double Threshold { get; init; }

    [Id(1)]
    public int FlaggedServed { get; init; }

    [Id(2)]
    public int FlaggedPreviewed { get; init; }

    [Id(3)]
    public int NewlyFlagged { get; init; }

    [Id(4)]
    public int NoLongerFlagged { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.RiskPair")]
public sealed record RiskPair
{
    [Id(0)]
    public double Served { get; init; }

    [Id(1)]
    public double Previewed { get; init; }

    /// <summary>What the case would get today with no change.</summary>
    [Id(2)]
    public double Staying { get; init; }
}
