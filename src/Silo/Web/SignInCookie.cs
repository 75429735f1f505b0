using System.Globalization;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication.Cookies;
using RevisionGrid.Dashboard;
using RevisionGrid.Dashboard.Access;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Web;

/// <summary>What a signed-in browser holds: a key's id, never the key, or what the provider said of the person.</summary>
internal static class SignInCookie
{
    public const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;

    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(8);

    public static void AddSignIn(this IServiceCollection services, ProviderSettings? provider)
    {
        services.AddAuthorization();
        services.AddAntiforgery(antiforgery => antiforgery.Cookie.Name = "revisiongrid.form");
        services.AddCookiePolicy(policy =>
        {
            policy.OnAppendCookie = cookie => cookie.CookieOptions.Secure = BrowserRules.NeedsSecureCookies(cookie.Context.Request);
            policy.OnDeleteCookie = cookie => cookie.CookieOptions.Secure = BrowserRules.NeedsSecureCookies(cookie.Context.Request);
        });
        var authentication = services
            .AddAuthentication(Scheme)
            .AddCookie(cookie =>
            {
                cookie.Cookie.Name = "revisiongrid.sign-in";
                cookie.LoginPath = "/" + Links.SignIn;
                cookie.ExpireTimeSpan = Lifetime;
                cookie.SlidingExpiration = false;
                cookie.Events.OnValidatePrincipal = Validate;
            });
        services
            .AddOptions<CookieAuthenticationOptions>(Scheme)
            .Configure<GridOptions>((cookie, grid) => cookie.TimeProvider = grid.Timers);
        if (provider is not null)
        {
            services.AddSingleton(provider);
            authentication.AddProvider(provider);
        }
    }

    /// <summary>By the timers, since the clock that dates cases may jump by months.</summary>
    public static DateTimeOffset Now(HttpContext http) => http.RequestServices.GetRequiredService<GridOptions>().Timers.GetUtcNow();

    public static ClaimsPrincipal ForKey(string keyId, DateTimeOffset now) => Holding(now, [new("key", keyId)]);

    public static ClaimsPrincipal ForPerson(Caller person, DateTimeOffset now) =>
        Holding(
            now,
            [
                new("sub", person.Id),
                new("name", person.Name),
                new("tenant", person.Tenant),
                new("role", person.Role.ToString()),
                .. person.Site is null ? Array.Empty<Claim>() : [new("site", person.Site)],
            ]
        );

    // An open page sends no further request, so it cannot rely on the cookie's own expiry.
    public static bool IsCurrent(ClaimsPrincipal user, DateTimeOffset now) =>
        long.TryParse(user.FindFirstValue("exp"), CultureInfo.InvariantCulture, out var expiry) && now.ToUnixTimeSeconds() < expiry;

    public static string? KeyId(ClaimsPrincipal user) => user.FindFirstValue("key");

    public static Caller Person(ClaimsPrincipal user) =>
        new()
        {
            Id = user.FindFirstValue("sub")!,
            Name = user.FindFirstValue("name")!,
            Tenant = user.FindFirstValue("tenant")!,
            Role = Enum.Parse<Role>(user.FindFirstValue("role")!),
            Site = user.FindFirstValue("site"),
        };

    private static ClaimsPrincipal Holding(DateTimeOffset now, Claim[] claims) =>
        new(
            new ClaimsIdentity([.. claims, new("exp", (now + Lifetime).ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture))], Scheme)
        );

    private static async Task Validate(CookieValidatePrincipalContext context)
    {
        try
        {
            if (await context.HttpContext.RequestServices.GetRequiredService<IDashboardHost>().Identify(context.Principal!) is null)
            {
                context.RejectPrincipal();
            }
        }
        catch (RevisionGridException error) when (error.Kind is ErrorKind.Unavailable or ErrorKind.Overloaded)
        {
            // The empty frame may load and say so. Everything that shows data identifies the caller again.
        }
    }
}
