using System.Security.Claims;

namespace RevisionGrid.Dashboard.Access;

/// <summary>What every page needs from the process that hosts it.</summary>
internal interface IDashboardHost
{
    /// <summary>Null unless this is the demo, whose data is simulated.</summary>
    DemoGuide? Demo { get; }

    /// <summary>The name of the OpenID Connect provider, if one is set up.</summary>
    string? Provider { get; }

    /// <summary>The hosts to which the operator allows webhooks.</summary>
    IReadOnlyList<string> WebhookHosts { get; }

    /// <summary>Null once the sign-in has expired or its key is revoked.</summary>
    ValueTask<Caller?> Identify(ClaimsPrincipal user);

    /// <summary>Changes whenever anything on the tenant's pages does.</summary>
    Task<long> Version(Caller caller);

    /// <summary>As last stored. Unlike the model's grain it wakes no site, so a page can ask as often as it likes.</summary>
    Task<ModelDetails> Details(Caller caller, string model);
}
