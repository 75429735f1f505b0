namespace RevisionGrid;

public enum Role
{
    Viewer,
    Service,
    Governor,
    Admin,
}

/// <summary>What is known of a key. Only a hash of the key itself is stored.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ApiKey")]
public sealed record ApiKey
{
    [Id(0)]
    public required string Id { get; init; }

    /// <summary>Who holds it, as the audit shows them.</summary>
    [Id(1)]
    public required string Name { get; init; }

    [Id(2)]
    public Role Role { get; init; }

    /// <summary>The one site to which it is confined, if any.</summary>
    [Id(3)]
    public string? Site { get; init; }

    [Id(4)]
    public DateTimeOffset CreatedAt { get; init; }

    [Id(5)]
    public DateTimeOffset? RevokedAt { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.KeyRequest")]
public sealed record KeyRequest
{
    [Id(0)]
    public required Role Role { get; init; }

    [Id(1)]
    public string? Name { get; init; }

    [Id(2)]
    public string? Site { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.CreatedKey")]
public sealed record CreatedKey
{
    /// <summary>Shown this once.</summary>
    [Id(0)]
    public required string Key { get; init; }

    [Id(1)]
    public required ApiKey Details { get; init; }
}
