using System.Threading.RateLimiting;

namespace RevisionGrid.Grains;

/// <summary>Lets only a few of one tenant's sites use the database at once for work that thousands may want to do at the same moment.</summary>
internal sealed class TenantTurns : IDisposable
{
    private const int AtOnce = 16;

    private readonly PartitionedRateLimiter<(string Tenant, bool Background)> lines = PartitionedRateLimiter.Create<
        (string, bool),
        (string, bool)
    >(line => RateLimitPartition.GetConcurrencyLimiter(line, _ => new() { PermitLimit = AtOnce, QueueLimit = int.MaxValue }));

    /// <summary>For loading or creating a site, which a caller waits for.</summary>
    public ValueTask<RateLimitLease> ToOpen(GrainKey site) => lines.AcquireAsync((site.Tenant, false));

    /// <summary>For storing summaries and snapshots, which has a line of its own so that no caller waits behind it.</summary>
    public ValueTask<RateLimitLease> ToStore(GrainKey site) => lines.AcquireAsync((site.Tenant, true));

    public void Dispose() => lines.Dispose();
}
