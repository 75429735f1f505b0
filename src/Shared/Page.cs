namespace RevisionGrid;

/// <summary>One page of a list, newest first.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Page`1")]
public sealed record Page<T>
{
    [Id(0)]
    public required IReadOnlyList<T> Items { get; init; }

    /// <summary>Pass as <see cref="ListQuery.Before"/> for the next page. Null on the last.</summary>
    [Id(1)]
    public long? Next { get; init; }
}

/// <summary>Filters and pages a list of alerts, proposals or audit entries.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ListQuery")]
public sealed record ListQuery
{
    [Id(0)]
    public string? Model { get; init; }

    [Id(1)]
    public string? Site { get; init; }

    /// <summary>Alerts and proposals only: just the open ones, or just the handled ones.</summary>
    [Id(2)]
    public bool? Open { get; init; }

    /// <summary>Audit only: text to find in the actor, action, model, site, reason or detail.</summary>
    [Id(3)]
    public string? Search { get; init; }

    [Id(4)]
    public DateTimeOffset? From { get; init; }

    /// <summary>Exclusive.</summary>
    [Id(5)]
    public DateTimeOffset? To { get; init; }

    [Id(6)]
    public long? Before { get; init; }

    /// <summary>1 to 1,000.</summary>
    [Id(7)]
    public int Limit { get; init; } = 100;
}
