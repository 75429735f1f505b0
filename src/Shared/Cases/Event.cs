namespace RevisionGrid;

/// <summary>
/// Says that the event happened, for a feed that reports only events. It may come before its scores, twice, or after their window.
/// </summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.EventRequest")]
public sealed record EventRequest
{
    /// <summary>Required over HTTP.</summary>
    [Id(0)]
    public string? Site { get; init; }

    /// <summary>Give this or <see cref="Id"/>.</summary>
    [Id(1)]
    public string? Episode { get; init; }

    /// <summary>A case. On a model with episodes it stands for its episode.</summary>
    [Id(2)]
    public string? Id { get; init; }

    /// <summary>Required under a horizon.</summary>
    [Id(3)]
    public DateTimeOffset? Time { get; init; }

    /// <summary>Takes back the event at that time, or without a time every event of the episode or case.</summary>
    [Id(4)]
    public bool Withdrawn { get; init; }

    /// <summary>Required to withdraw an event, and to report one again that was withdrawn.</summary>
    [Id(5)]
    public string? Reason { get; init; }
}

public enum EventStatus
{
    Matched,

    /// <summary>Its episode or case has no score yet. It is kept, and counted in the site's status, until one comes.</summary>
    Unmatched,
    Duplicate,
    Withdrawn,
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.EventReceipt")]
public sealed record EventReceipt
{
    [Id(0)]
    public required string Site { get; init; }

    [Id(1)]
    public string? Episode { get; init; }

    [Id(2)]
    public string? Id { get; init; }

    [Id(3)]
    public EventStatus Status { get; init; }

    /// <summary>Whether it changed an outcome that had been learned, so that the site relearns.</summary>
    [Id(4)]
    public bool Corrected { get; init; }
}

/// <param name="Time">Null if it was reported without one.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ReportedEvent")]
public sealed record ReportedEvent(DateTimeOffset? Time, bool Withdrawn);

/// <summary>One stay: its scores in order of time, and its events.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.EpisodeDetails")]
public sealed record EpisodeDetails
{
    [Id(0)]
    public required string Site { get; init; }

    [Id(1)]
    public required string Episode { get; init; }

    [Id(2)]
    public IReadOnlyList<CaseDetails> Scores { get; init; } = [];

    [Id(3)]
    public IReadOnlyList<ReportedEvent> Events { get; init; } = [];
}
