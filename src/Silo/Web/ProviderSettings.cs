namespace RevisionGrid.Silo.Web;

/// <summary>
/// The OpenID Connect provider, and how its claims become a tenant, a role and a site. docs/sign-in.md lists the settings.
/// </summary>
internal sealed class ProviderSettings
{
    private const string Prefix = "REVISIONGRID_OIDC_";

    private readonly string? tenant;
    private readonly string? tenantClaim;
    private readonly string siteClaim;
    private readonly bool siteRequired;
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
        SendsSecretAsBasic = setting("CLIENT_AUTH") switch
        {
            null or "client_secret_post" => false,
            "client_secret_basic" => ClientSecret is not null ? true : throw Refuse("CLIENT_SECRET", "is required for client_secret_basic"),
            _ => throw Refuse("CLIENT_AUTH", "must be client_secret_post or client_secret_basic"),
        };
        PushesAuthorisation = Flag("PAR", byDefault: true);
        ReadsUserInfo = Flag("USERINFO", byDefault: true);
        siteRequired = Flag("SITE_REQUIRED", byDefault: false);
        Name = setting("NAME") ?? "your organisation's account";
        Scopes = List(setting("SCOPES") ?? "", ' ');
        (tenant, tenantClaim) = (setting("TENANT"), setting("TENANT_CLAIM"));
        if ((tenant is null) == (tenantClaim is null))
        {
            throw Refuse("TENANT", $"or {Prefix}TENANT_CLAIM is required, and not both");
        }

        (RoleClaim, siteClaim) = (setting("ROLE_CLAIM") ?? "roles", setting("SITE_CLAIM") ?? "site");
        roles =
        [
            (Role.Admin, List(setting("ADMINS") ?? "revisiongrid.admin", ';')),
            (Role.Governor, List(setting("GOVERNORS") ?? "revisiongrid.governor", ';')),
            (Role.Viewer, List(setting("VIEWERS") ?? "revisiongrid.viewer", ';')),
        ];

        bool Flag(string name, bool byDefault) =>
            bool.TryParse(setting(name) ?? byDefault.ToString(), out var value) ? value : throw Refuse(name, "must be true or false");
    }

    public Uri Authority { get; }

    public string ClientId { get; }

    public string? ClientSecret { get; }

    public bool SendsSecretAsBasic { get; }

    public bool PushesAuthorisation { get; }

    public bool ReadsUserInfo { get; }

    public string Name { get; }

    public string RoleClaim { get; }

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

    /// <summary>The person that validated claims describe, with the highest role they grant.</summary>
    public Caller Map(ProviderClaims claims, string issuer, string subject)
    {
        var granted = claims.Many(RoleClaim);
        var role = roles.Where(role => role.Values.Intersect(granted).Any()).Select(role => (Role?)role.Role).FirstOrDefault()
            ?? throw RevisionGridException.Invalid(
                RoleClaim,
                $"The '{RoleClaim}' claim has none of these values: {string.Join(", ", roles.SelectMany(role => role.Values))}."
            );

        // A claim spelt in other capitals must not be read as no site, which would grant all of them.
        var site = claims.Single(siteClaim, StringComparison.OrdinalIgnoreCase);

        // Two people may share a name, so the audit gets the account too.
        var account = claims.Text("preferred_username") ?? claims.Text("email") ?? subject;
        var name = claims.Text("name") is { } given ? $"{given} ({account})" : account;
        return new Caller
        {
            Id = $"oidc:{issuer}#{subject}",
            Name = Names.Check(name, "The person's name", limit: 500),
            Tenant = tenant ?? claims.Single(tenantClaim!) ?? throw Missing(tenantClaim!),
            Role = role,
            Site = site is null && siteRequired ? throw Missing(siteClaim) : site,
        };
    }

    private static RevisionGridException Missing(string claim) =>
        RevisionGridException.Invalid(claim, $"The '{claim}' claim is required, and the provider did not give it.");

    private static string[] List(string text, char separator) =>
        text.Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static RevisionGridException Refuse(string setting, string problem) =>
        RevisionGridException.Invalid(Prefix + setting, $"{Prefix}{setting} {problem}. See docs/sign-in.md.");
}
