namespace RevisionGrid.Figures;

/// <summary>Everything in a report: of a model over a period, or of a replayed file.</summary>
public sealed record ReportView
{
    public required Overview Overview { get; init; }

    public required Accuracy Accuracy { get; init; }

    public required Trend Trend { get; init; }

    public required IReadOnlyList<SubgroupRow> Subgroups { get; init; }

    public required RegretView Regret { get; init; }

    /// <summary>For a replay, the alarms that would have rung.</summary>
    public required IReadOnlyList<AlertRow> Alerts { get; init; }

    /// <summary>For a replay, where the feed guards would have acted.</summary>
    public IReadOnlyList<GuardRow> Guards { get; init; } = [];

    /// <summary>Null if the model has no episodes.</summary>
    public WardFigures? Ward { get; init; }

    /// <summary>Null for a replay.</summary>
    public Oversight? Oversight { get; init; }

    public bool Simulated { get; init; }
}

/// <param name="Stored">Null for an alarm in a replay.</param>
public sealed record AlertRow(string Site, AlertKind Kind, Occasion Raised, Occasion LikelyStart, Alert? Stored);

/// <param name="Found">Null in a file without times, where the site's case numbers stand in.</param>
public sealed record GuardRow(string Site, bool Hold, DateTimeOffset? Found, long Case, DateTimeOffset? Start, long StartCase, string Seen);

/// <summary>A time, or in a file without times the number of one of the site's learned outcomes.</summary>
public readonly record struct Occasion(DateTimeOffset? Time, long Outcome = 0);

/// <param name="Policies">Those in force at some time in the period, oldest first.</param>
/// <param name="CutAt">How many alerts and changes are listed, if there were too many to give in full.</param>
/// <param name="Confined">Whether the reader has access to one site, and so not to changes made to all at once.</param>
public sealed record Oversight(
    string Tenant,
    DateTimeOffset MadeAt,
    IReadOnlyList<PolicyVersion> Policies,
    IReadOnlyList<AuditEntry> Changes,
    int? CutAt,
    bool Confined
);
