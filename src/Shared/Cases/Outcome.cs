namespace RevisionGrid;

[GenerateSerializer, Immutable, Alias("RevisionGrid.OutcomeRequest")]
public sealed record OutcomeRequest
{
    /// <summary>Required over HTTP.</summary>
    [Id(0)]
    public string? Site { get; init; }

    [Id(1)]
    public required string Id { get; init; }

    /// <summary>1 if the event happened, 0 if not.</summary>
    [Id(2)]
    public required int Outcome { get; init; }

    /// <summary>Whether the patient had a treatment meant to prevent the event.</summary>
    [Id(3)]
    public bool Treated { get; init; }

    /// <summary>Under episodes with no horizon, settles that stay. <see cref="Id"/> may then be empty, or over HTTP left out.</summary>
    [Id(4)]
    public string? Episode { get; init; }

    /// <summary>If the case has yet to come, keep the outcome until it does. Otherwise that is refused as not found.</summary>
    [Id(5)]
    public bool KeepIfEarly { get; init; }
}

/// <summary>Changes an outcome already given. The site relearns from its journal; past answers stand.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.CorrectionRequest")]
public sealed record CorrectionRequest
{
    /// <summary>Required over HTTP.</summary>
    [Id(0)]
    public string? Site { get; init; }

    [Id(1)]
    public required string Id { get; init; }

    /// <summary>The right outcome, or null to withdraw it.</summary>
    [Id(2)]
    public required int? Outcome { get; init; }

    [Id(3)]
    public required string Reason { get; init; }

    /// <summary>Null leaves it as it was.</summary>
    [Id(4)]
    public bool? Treated { get; init; }

    /// <inheritdoc cref="OutcomeRequest.Episode"/>
    [Id(5)]
    public string? Episode { get; init; }
}

public enum OutcomeStatus
{
    Learned,
    Held,
    Excluded,
    Duplicate,
    Withdrawn,

    /// <summary>The score is one of several in its episode, and is not learned or measured.</summary>
    Uncounted,

    /// <summary>The case is of a period that a governor has set aside.</summary>
    SetAside,

    /// <summary>The case has yet to come, and will get this outcome when it does.</summary>
    Kept,
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.OutcomeReceipt")]
public sealed record OutcomeReceipt
{
    [Id(0)]
    public required string Site { get; init; }

    [Id(1)]
    public required string Id { get; init; }

    [Id(2)]
    public OutcomeStatus Status { get; init; }

    /// <summary>Whether this replaced an earlier outcome, given or assumed.</summary>
    [Id(3)]
    public bool Corrected { get; init; }
}
