namespace RevisionGrid;

[GenerateSerializer, Immutable, Alias("RevisionGrid.MetricsQuery")]
public sealed record MetricsQuery
{
    [Id(0)]
    public string? Site { get; init; }

    /// <summary>By the case's time.</summary>
    [Id(1)]
    public DateTimeOffset? From { get; init; }

    /// <summary>Exclusive.</summary>
    [Id(2)]
    public DateTimeOffset? To { get; init; }

    /// <summary>A category and one of its levels, as <c>sex=female</c>.</summary>
    [Id(3)]
    public string? Subgroup { get; init; }
}

/// <summary>Figures over the cases whose outcome is known and whose window has closed.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelMetrics")]
public sealed record ModelMetrics
{
    [Id(0)]
    public required string Model { get; init; }

    /// <summary>As applied: a key confined to a site gets that site.</summary>
    [Id(1)]
    public required MetricsQuery Filter { get; init; }

    [Id(2)]
    public required MetricSet Original { get; init; }

    [Id(3)]
    public required MetricSet Revised { get; init; }

    [Id(4)]
    public required MetricSet Served { get; init; }
}
