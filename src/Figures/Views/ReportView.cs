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

    /// <summary>Null for a replay.</summary>
    public Oversight? Oversight { get; init; }

    public bool Simulated { get; init; }
}

public sealed record AlertRow(string Site, AlertKind Kind, string Raised, string LikelyStart, string? Handling);

/// <param name="Policies">Those in force at some time in the period, oldest first.</param>
/// <param name="Omitted">Says so if a list was too long to give in full.</param>
public sealed record Oversight(
    string Tenant,
    DateTimeOffset MadeAt,
    IReadOnlyList<PolicyVersion> Policies,
    IReadOnlyList<AuditEntry> Changes,
    string? Omitted
);
