using System.Security.Claims;
using RevisionGrid.Dashboard.Access;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Web;

internal sealed class DashboardHost(
    KeyStore keys,
    Readings readings,
    GridOptions grid,
    ProviderSettings? provider = null,
    DemoGuide? demo = null
) : IDashboardHost
{
    public DemoGuide? Demo => demo;

    public string? Provider => provider?.Name;

    public IReadOnlyList<string> WebhookHosts => grid.WebhookHosts;

    public async ValueTask<Caller?> Identify(ClaimsPrincipal user) =>
        !SignInCookie.IsCurrent(user, grid.Timers.GetUtcNow()) ? null
        : SignInCookie.KeyId(user) is { } keyId ? await keys.Recheck(keyId)
        : provider is null ? null
        : SignInCookie.Person(user);

    public Task<long> Version(Caller caller) => readings.Version(caller);

    public Task<ModelDetails> Details(Caller caller, string model) => readings.Details(caller, model);
}
