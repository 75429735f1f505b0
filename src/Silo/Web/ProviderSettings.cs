using System.Security.Claims;

namespace RevisionGrid.Silo.Web;

/// <summary>The OpenID Connect provider, and how its claims become a tenant, a role and a site. docs/sign-in.md lists the settings.</summary>
internal sealed class ProviderSettings
{
    private const string Prefix = "REVISIONGRID_OIDC_";

    private readonly string? tenant;
    private readonly string? tenantClaim;
    private readonly string roleClaim;
    private readonly string siteClaim;
    private readonly (Role Role, string[] Values)[] roles;

    private ProviderSettings(Func<string, string?> setting)
    {
        Authority =
            Uri.TryCreate(setting("AUTHORITY"), UriKind.Absolute, out var authority)
            && (authority.Scheme == "https" || authority is { Scheme: "http", IsLoopback: true })
                ? authority
                : throw Refuse("AUTHORITY", "must be the provider's https address");
        ClientId = setting("CLIENT_ID") ?? throw Refuse("CLIENT_ID", "is required");
        ClientSecret = setting("CLIENT_SECRET");
        Name = setting("NAME") ?? "your organisation's account";
        Scopes = List(setting("SCOPES") ?? "", ' ');
        (tenant, tenantClaim) = (setting("TENANT"), setting("TENANT_CLAIM"));
        if ((tenant is null) == (tenantClaim is null))
        {
            throw Refuse("TENANT", $"or {Prefix}TENANT_CLAIM is required, and not both");
        }

        (roleClaim, siteClaim) = (setting("ROLE_CLAIM") ?? "roles", setting("SITE_CLAIM") ?? "site");
        roles =
        [
            (Role.Admin, List(setting("ADMINS") ?? "revisiongrid.admin", ';')),
            (Role.Governor, List(setting("GOVERNORS") ?? "revisiongrid.governor", ';')),
            (Role.Viewer, List(setting("VIEWERS") ?? "revisiongrid.viewer", ';')),
        ];
    }

    public Uri Authority { get; }

    public string ClientId { get; }

    public string? ClientSecret { get; }

    public string Name { get; }

    public IReadOnlyList<string> Scopes { get; }

    /// <summary>Null if no provider is set up. A misspelt setting is refused, since one could leave a person unconfined.</summary>
    public static ProviderSettings? Read(IConfiguration configuration)
    {
        var unread = configuration
            .GetChildren()
            .Where(setting =>
                setting.Key.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase) && !string.IsNullOrWhiteSpace(setting.Value)
            )
            .ToDictionary(setting => setting.Key[Prefix.Length..], setting => setting.Value!.Trim(), StringComparer.OrdinalIgnoreCase);
        var settings = unread.Count == 0 ? null : new ProviderSettings(name => unread.Remove(name, out var value) ? value : null);
        return unread.Count == 0 ? settings : throw Refuse(unread.Keys.First(), "is not a setting");
    }

    /// <summary>The person that a validated ID token describes, with the highest role it grants.</summary>
    public Caller Map(ClaimsPrincipal token)
    {
        var subject = token.FindFirst("sub") ?? throw RevisionGridException.Invalid("sub", "The ID token has no 'sub' claim.");
        var granted = token.FindAll(roleClaim).Select(claim => claim.Value).ToArray();
        var role = roles.Where(role => role.Values.Intersect(granted).Any()).Select(role => (Role?)role.Role).FirstOrDefault()
            ?? throw RevisionGridException.Invalid(
                roleClaim,
                $"The '{roleClaim}' claim has none of these values: {string.Join(", ", roles.SelectMany(role => role.Values))}."
            );

        // Two people may share a name, so the audit gets the account too.
        var account = token.FindFirstValue("preferred_username") ?? token.FindFirstValue("email") ?? subject.Value;
        var name = token.FindFirstValue("name") is { } given ? $"{given} ({account})" : account;
        return new Caller
        {
            Id = $"oidc:{subject.Issuer}#{subject.Value}",
            Name = Names.Check(name, "The person's name", limit: 500),
            Tenant = tenant
                ?? Single(token, tenantClaim!)
                ?? throw RevisionGridException.Invalid(tenantClaim, $"The ID token has no '{tenantClaim}' claim."),
            Role = role,
            Site = Single(token, siteClaim),
        };
    }

    // An empty or many-valued site must not be read as no site, which would grant all of them.
    private static string? Single(ClaimsPrincipal token, string claim) =>
        token.FindAll(claim).ToArray() switch
        {
            [] => null,
            [var only] => Names.Check(only.Value, $"The '{claim}' claim's value"),
            _ => throw RevisionGridException.Invalid(claim, $"The '{claim}' claim has more than one value."),
        };

    private static string[] List(string text, char separator) =>
        text.Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static RevisionGridException Refuse(string setting, string problem) =>
        RevisionGridException.Invalid(Prefix + setting, $"{Prefix}{setting} {problem}. See docs/sign-in.md.");
}
