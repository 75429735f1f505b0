using System.Threading.RateLimiting;

namespace RevisionGrid.Grains;

/// <summary>
/// Lets only a few of one tenant's sites use the database at once for work that thousands may want to do at the same moment.
/// </summary>
internal sealed class TenantTurns : IDisposable
{
    private const int AtOnce = 16;

    // Relearning keeps a processor busy, where the other work waits for the database.
    private const int RelearningAtOnce = 2;

    private readonly PartitionedRateLimiter<(string Tenant, Work Work)> lines = PartitionedRateLimiter.Create<
        (string, Work),
        (string, Work)
    >(line =>
        RateLimitPartition.GetConcurrencyLimiter(line, _ =>
            new() { PermitLimit = line.Item2 is Work.Relearn ? RelearningAtOnce : AtOnce, QueueLimit = int.MaxValue }
        )
    );

    private enum Work
    {
        Open,
        Store,
        Exchange,
        Relearn,
    }

    /// <summary>For loading or creating a site, which a caller waits for.</summary>
    public ValueTask<RateLimitLease> ToOpen(GrainKey site) => lines.AcquireAsync((site.Tenant, Work.Open));

    /// <summary>For storing summaries and snapshots, which has a line of its own so that no caller waits behind it.</summary>
    public ValueTask<RateLimitLease> ToStore(GrainKey site) => lines.AcquireAsync((site.Tenant, Work.Store));

    /// <summary>For calling the model, which takes one site at a time. Thousands of calls that waited there would time out.</summary>
    public ValueTask<RateLimitLease> ToExchange(GrainKey site) => lines.AcquireAsync((site.Tenant, Work.Exchange));

    /// <summary>For reading a whole journal into a new version of the model.</summary>
    public ValueTask<RateLimitLease> ToRelearn(GrainKey site, CancellationToken leave) =>
        lines.AcquireAsync((site.Tenant, Work.Relearn), 1, leave);

    public void Dispose() => lines.Dispose();
}
