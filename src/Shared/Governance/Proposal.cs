namespace RevisionGrid;

public enum ProposalStatus
{
    Open,
    Approved,
    Rejected,
    Superseded,
}

/// <summary>A change that waits for a governor: raised by a site with evidence, or by a person under the second-person rule.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Proposal")]
public sealed record Proposal
{
    [Id(0)]
    public long Id { get; init; }

    [Id(1)]
    public required string Model { get; init; }

    /// <summary>Null for a policy, or for a mode at every site.</summary>
    [Id(2)]
    public string? Site { get; init; }

    [Id(3)]
    public ProposalStatus Status { get; init; }

    [Id(4)]
    public DateTimeOffset RaisedAt { get; init; }

    [Id(5)]
    public required string RaisedBy { get; init; }

    [Id(6)]
    public required string Reason { get; init; }

    [Id(7)]
    public SiteMode? Mode { get; init; }

    [Id(8)]
    public int? Revision { get; init; }

    [Id(9)]
    public Policy? Policy { get; init; }

    [Id(10)]
    public ProposalEvidence? Evidence { get; init; }

    [Id(11)]
    public DateTimeOffset? DecidedAt { get; init; }

    [Id(12)]
    public string? DecidedBy { get; init; }

    [Id(13)]
    public string? Note { get; init; }

    /// <summary>Set if what is proposed changes what a site learns from.</summary>
    [Id(14)]
    public SiteAction? Action { get; init; }

    /// <summary>What is proposed, in words, if it is neither a mode, a policy nor an <see cref="Action"/>.</summary>
    [Id(15)]
    public string? Change { get; init; }
}

/// <summary>The learner against what was served, on the same cases, each risk as given before the outcome was known.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ProposalEvidence")]
public sealed record ProposalEvidence
{
    [Id(0)]
    public DateTimeOffset Since { get; init; }

    [Id(1)]
    public long Cases { get; init; }

    [Id(2)]
    public long Events { get; init; }

    [Id(3)]
    public double ExpectedServed { get; init; }

    [Id(4)]
    public double ExpectedRevised { get; init; }

    /// <summary>Mean per case.</summary>
    [Id(5)]
    public double LogLossServed { get; init; }

    /// <summary>Mean per case.</summary>
    [Id(6)]
    public double LogLossRevised { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.Decision")]
public sealed record Decision
{
    [Id(0)]
    public required bool Approve { get; init; }

    [Id(1)]
    public required string Reason { get; init; }
}
