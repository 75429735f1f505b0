namespace RevisionGrid;

/// <summary>
/// How well one series of risks matched the outcomes. An undefined figure is null, with its reason in <see cref="Undefined"/>.
/// </summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.MetricSet")]
public sealed record MetricSet
{
    [Id(0)]
    public long Cases { get; init; }

    [Id(1)]
    public long Events { get; init; }

    [Id(2)]
    public double? LogLoss { get; init; }

    [Id(3)]
    public double? Brier { get; init; }

    /// <summary>Observed over expected events.</summary>
    [Id(4)]
    public Estimate? OeRatio { get; init; }

    [Id(5)]
    public Estimate? Intercept { get; init; }

    [Id(6)]
    public Estimate? Slope { get; init; }

    [Id(7)]
    public Estimate? Auc { get; init; }

    [Id(8)]
    public double? Eci { get; init; }

    [Id(9)]
    public double? Ici { get; init; }

    [Id(10)]
    public IReadOnlyList<CurvePoint>? Curve { get; init; }

    [Id(11)]
    public IReadOnlyList<ThresholdFigures> Thresholds { get; init; } = [];

    [Id(12)]
    public PooledEstimate? PooledOeRatio { get; init; }

    /// <summary>Reasons, by the figure's JSON name.</summary>
    [Id(13)]
    public IReadOnlyDictionary<string, string> Undefined { get; init; } = new Dictionary<string, string>();
}

/// <summary>A figure with its 95% interval, where it has one.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Estimate")]
public sealed record Estimate
{
    [Id(0)]
    public double Value { get; init; }

    [Id(1)]
    public double? Lower { get; init; }

    [Id(2)]
    public double? Upper { get; init; }
}

/// <summary>The observed rate, with its 95% band, among cases given a risk.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.CurvePoint")]
public sealed record CurvePoint
{
    [Id(0)]
    public double Risk { get; init; }

    [Id(1)]
    public double Value { get; init; }

    [Id(2)]
    public double Lower { get; init; }

    [Id(3)]
    public double Upper { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.ThresholdFigures")]
public sealed record ThresholdFigures
{
    [Id(0)]
    public double Threshold { get; init; }

    [Id(1)]
    public double? FlagRate { get; init; }

    [Id(2)]
    public double? Sensitivity { get; init; }

    [Id(3)]
    public double? Specificity { get; init; }

    [Id(4)]
    public double? Ppv { get; init; }

    [Id(5)]
    public double? NetBenefit { get; init; }
}

/// <summary>A random-effects mean over sites, and the range in which a new site is expected to fall.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.PooledEstimate")]
public sealed record PooledEstimate
{
    [Id(0)]
    public double Value { get; init; }

    [Id(1)]
    public double Lower { get; init; }

    [Id(2)]
    public double Upper { get; init; }

    [Id(3)]
    public double Tau2 { get; init; }

    [Id(4)]
    public double? NewSiteLower { get; init; }

    [Id(5)]
    public double? NewSiteUpper { get; init; }
}
