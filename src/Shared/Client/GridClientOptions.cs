namespace RevisionGrid;

/// <summary>How a service reaches the grains. A class, not a record, so that printing it cannot print the key.</summary>
public sealed class GridClientOptions
{
    /// <summary>Each silo's advertised host and gateway port, such as <c>silo-1:30000</c>. Calls move to another when one stops.</summary>
    public required IReadOnlyList<string> Gateways { get; init; }

    /// <summary>The folder that <c>revisiongrid certificates</c> made for this client.</summary>
    public required string Certificates { get; init; }

    public required string Tenant { get; init; }

    /// <summary>A key of that tenant. Its role and site decide what the service may do.</summary>
    public required string Key { get; init; }

    /// <summary>
    /// How long to go on repeating a read or a call about a case while the cluster is busy or failing over. The default is a minute.
    /// </summary>
    public TimeSpan RetryFor { get; init; } = TimeSpan.FromMinutes(1);
}
