namespace RevisionGrid.Figures;

/// <summary>What a committee needs for one meeting, across all of a tenant's models.</summary>
public sealed record MeetingPack
{
    public required string Tenant { get; init; }

    /// <summary>The one site that the pack's maker may see, if they are confined.</summary>
    public string? Site { get; init; }

    public required DateTimeOffset MadeAt { get; init; }

    public required DateTimeOffset Since { get; init; }

    public bool Simulated { get; init; }

    public required IReadOnlyList<PackModel> Models { get; init; }

    public required Shortlist<ProposalCase> Proposals { get; init; }

    public required Shortlist<AlertCourse> OpenAlerts { get; init; }

    /// <summary>Those acknowledged since the date, whenever they were raised.</summary>
    public required Shortlist<AlertCourse> HandledAlerts { get; init; }

    public required Shortlist<AuditEntry> Changes { get; init; }

    public IReadOnlyList<BrokenSource> BrokenSources => BrokenSource.In(Models.Select(model => model.Overview));
}

/// <param name="Before">The same verdicts over the twelve months before the date's. Null if those have no outcomes.</param>
/// <param name="Verification">Null if it was not run.</param>
public sealed record PackModel(
    Overview Overview,
    Overview? Before,
    ModelProfile Profile,
    PolicyVersion Policy,
    DateTimeOffset CreatedAt,
    Verification? Verification
);

/// <summary>The newest of a list that may be too long to print.</summary>
public sealed record Shortlist<T>(IReadOnlyList<T> Items, int Total);
