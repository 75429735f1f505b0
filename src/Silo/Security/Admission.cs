using System.Collections.Concurrent;
using System.Threading.RateLimiting;

namespace RevisionGrid.Silo.Security;

/// <summary>
/// Gives each tenant its own places in a silo, and its own line to wait in, so that a flood fills only the line of the tenant that sends
/// it.
/// </summary>
internal sealed class Admission(int places) : IDisposable
{
    public const int DefaultPlaces = 256;

    private const int LinePerPlace = 8;
    private const int BytesPerPlace = 8 * 1024;
    private const int CasesPerPlace = 128;
    private const int PlacesForUnknownLength = 4;

    private readonly ConcurrentDictionary<string, ConcurrencyLimiter> tenants = [];

    /// <summary>Admits an HTTP request before its body is read. A larger one takes more places.</summary>
    public ValueTask<RateLimitLease> Enter(Caller caller, HttpRequest request) =>
        Enter(
            caller,
            request.ContentLength is { } bytes ? 1 + (bytes / BytesPerPlace)
                : HttpMethods.IsGet(request.Method) ? 1
                : PlacesForUnknownLength,
            request.HttpContext.RequestAborted
        );

    public ValueTask<RateLimitLease> EnterCases(Caller caller, int cases) =>
        Enter(caller, 1 + (cases / CasesPerPlace), CancellationToken.None);

    public void Dispose()
    {
        foreach (var tenant in tenants.Values)
        {
            tenant.Dispose();
        }
    }

    private async ValueTask<RateLimitLease> Enter(Caller caller, long weight, CancellationToken abandoned)
    {
        var tenant = tenants.GetOrAdd(
            caller.Tenant,
            static (_, places) => new(new() { PermitLimit = places, QueueLimit = LinePerPlace * places }),
            places
        );

        // No request takes more than half, so that one slow upload or import leaves room for the tenant's predictions.
        var lease = await tenant.AcquireAsync((int)Math.Min(weight, (places + 1) / 2), abandoned);
        return lease.IsAcquired
            ? lease
            : throw new RevisionGridException(ErrorKind.Overloaded, null, "The tenant has too many requests waiting. Try again shortly.");
    }
}
