namespace RevisionGrid;

public enum AlertKind
{
    UnderPrediction,
    OverPrediction,
    Harm,
    FeedQuiet,
    OutcomesOverdue,
    BrokenFeed,
    ScoreShift,
    EntriesLost,
    JournalDamaged,
    LookalikeSite,
    FarTime,
    NetworkRise,
    NetworkFall,
}

/// <summary>A site has at most one open alert of each kind.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Alert")]
public sealed record Alert
{
    [Id(0)]
    public long Id { get; init; }

    [Id(1)]
    public required string Model { get; init; }

    /// <summary>Empty if the alert is about the whole network.</summary>
    [Id(2)]
    public required string Site { get; init; }

    [Id(3)]
    public AlertKind Kind { get; init; }

    [Id(4)]
    public required string Message { get; init; }

    [Id(5)]
    public DateTimeOffset RaisedAt { get; init; }

    [Id(6)]
    public DateTimeOffset LikelyStart { get; init; }

    /// <summary>How often the alarm has rung while the alert was open.</summary>
    [Id(7)]
    public int Rings { get; init; }

    [Id(8)]
    public DateTimeOffset LastRungAt { get; init; }

    /// <summary>Null while the alert is open.</summary>
    [Id(9)]
    public DateTimeOffset? AcknowledgedAt { get; init; }

    [Id(10)]
    public string? AcknowledgedBy { get; init; }

    [Id(11)]
    public string? Note { get; init; }
}
