using System.Security.Claims;

namespace RevisionGrid.Dashboard.Access;

/// <summary>What every page needs from the process that hosts it.</summary>
internal interface IDashboardHost
{
    /// <summary>Whether this is the demo, whose data is simulated.</summary>
    bool Simulated { get; }

    /// <summary>The name of the OpenID Connect provider, if one is set up.</summary>
    string? Provider { get; }

    /// <summary>The demo's other people, as whom a visitor may continue.</summary>
    IReadOnlyList<DemoPerson> DemoPeople { get; }

    /// <summary>Null once the sign-in has expired or its key is revoked.</summary>
    ValueTask<Caller?> Identify(ClaimsPrincipal user);

    /// <summary>Changes whenever anything on the tenant's pages does.</summary>
    Task<long> Version(Caller caller);
}

internal sealed record DemoPerson(string Name, string Link);
