namespace RevisionGrid;

/// <summary>Figures over time. Months are joined where events are few.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelTrend")]
public sealed record ModelTrend
{
    [Id(0)]
    public required string Model { get; init; }

    /// <summary>As applied: a key confined to a site gets that site.</summary>
    [Id(1)]
    public required MetricsQuery Filter { get; init; }

    /// <summary>Oldest first. A step with no measured case is left out.</summary>
    [Id(2)]
    public required IReadOnlyList<PeriodMetrics> Steps { get; init; }
}

/// <summary>The figures of one step, without curves or pooling.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.PeriodMetrics")]
public sealed record PeriodMetrics
{
    [Id(0)]
    public DateTimeOffset From { get; init; }

    /// <summary>Exclusive.</summary>
    [Id(1)]
    public DateTimeOffset To { get; init; }

    [Id(2)]
    public required MetricSet Original { get; init; }

    [Id(3)]
    public required MetricSet Revised { get; init; }

    [Id(4)]
    public required MetricSet Served { get; init; }
}
