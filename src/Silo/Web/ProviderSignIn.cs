using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using RevisionGrid.Dashboard.Access;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Web;

/// <summary>OpenID Connect's authorisation code flow, with PKCE.</summary>
internal static partial class ProviderSignIn
{
    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    public static void AddProvider(this AuthenticationBuilder authentication, ProviderSettings provider) =>
        authentication.AddOpenIdConnect(oidc =>
        {
            oidc.Authority = provider.Authority.AbsoluteUri;
            oidc.RequireHttpsMetadata = !provider.Authority.IsLoopback;
            (oidc.ClientId, oidc.ClientSecret) = (provider.ClientId, provider.ClientSecret);
            oidc.CallbackPath = "/sign-in/callback";
            oidc.RemoteSignOutPath = oidc.SignedOutCallbackPath = PathString.Empty;
            oidc.MapInboundClaims = false;
            oidc.BackchannelTimeout = TimeSpan.FromSeconds(15);
            foreach (var scope in provider.Scopes)
            {
                oidc.Scope.Add(scope);
            }

            // The provider sends the browser back with a GET, so no cookie has to travel with a cross-site POST.
            (oidc.ResponseType, oidc.ResponseMode) = (OpenIdConnectResponseType.Code, OpenIdConnectResponseMode.Query);
            oidc.NonceCookie.SameSite = oidc.CorrelationCookie.SameSite = SameSiteMode.Lax;

            oidc.Events.OnTicketReceived = ticket => Admit(ticket, provider);
            oidc.Events.OnRemoteFailure = failure =>
            {
                failure.HandleResponse();
                return Refuse(failure.HttpContext, SignInProblem.Provider, failure.Failure?.Message);
            };
        });

    public static async Task<IResult> Begin(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        try
        {
            await request.HttpContext.ChallengeAsync(Scheme, new() { RedirectUri = SignInRoutes.Destination(request, form["returnUrl"]) });
        }
        catch (InvalidOperationException unreachable)
        {
            await Refuse(request.HttpContext, SignInProblem.Provider, unreachable.Message);
        }

        return Results.Empty;
    }

    private static async Task Admit(TicketReceivedContext ticket, ProviderSettings provider)
    {
        try
        {
            var person = provider.Map(ticket.Principal!);
            await ticket.HttpContext.RequestServices.GetRequiredService<KeyStore>().EnsureTenant(person.Tenant);
            ticket.Principal = SignInCookie.ForPerson(person);
        }
        catch (RevisionGridException refusal)
        {
            ticket.HandleResponse();
            await Refuse(
                ticket.HttpContext,
                refusal.Kind is ErrorKind.Invalid ? SignInProblem.Claims : SignInProblem.Provider,
                refusal.Message
            );
        }
    }

    private static Task Refuse(HttpContext http, SignInProblem problem, string? cause)
    {
        // The cause can quote the callback's query string, which anyone can write.
        var oneLine = string.Concat((cause ?? "").Take(1000).Select(character => char.IsControl(character) ? ' ' : character));
        LogRefusal(http.RequestServices.GetRequiredService<ILogger<ProviderSettings>>(), oneLine);
        return SignInRoutes.Refuse(http.Request, problem).ExecuteAsync(http);
    }

    [LoggerMessage(LogLevel.Warning, "A sign-in through OpenID Connect was refused: {Cause}")]
    private static partial void LogRefusal(ILogger log, string cause);
}
