using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Security;

/// <summary>Checks the key, role and site of an API request before its body is read. The grains check again for themselves.</summary>
internal static class ApiAccess
{
    private const string Scheme = "Bearer ";

    public static T Needs<T>(this T route, Permission permission)
        where T : IEndpointConventionBuilder => route.WithMetadata(new RequiresAttribute(permission));

    /// <summary>A route that names no permission is for admins alone.</summary>
    public static Permission PermissionOf(IEnumerable<object> metadata) =>
        metadata.OfType<RequiresAttribute>().LastOrDefault()?.Permission ?? Permission.Administer;

    public static async ValueTask<Caller> Authenticate(HttpContext http, KeyStore keys)
    {
        string? header = http.Request.Headers.Authorization;
        return header?.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) is not true
            ? throw new RevisionGridException(
                ErrorKind.Unauthenticated,
                "Authorization",
                "Send a key in the header `Authorization: Bearer KEY`."
            )
            : await keys.Authenticate(header[Scheme.Length..].Trim())
                ?? throw new RevisionGridException(ErrorKind.Unauthenticated, "Authorization", "The key is unknown or has been revoked.");
    }

    public static void Authorise(HttpContext http, RouteEndpoint route, Caller caller)
    {
        caller.Require(route.Metadata.GetMetadata<RequiresAttribute>()?.Permission ?? Permission.Administer);
        if (http.GetRouteValue("site") is string site)
        {
            caller.Confine(Names.Check(site, "site"));
        }
    }
}
