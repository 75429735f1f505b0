using System.Buffers.Text;
using System.Text.Json;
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

    // Keys of what one request has learned so far.
    private static readonly object IdToken = new();
    private static readonly object UserInfo = new();
    private static readonly object Pushed = new();

    public static void AddProvider(this AuthenticationBuilder authentication, ProviderSettings provider) =>
        authentication.AddOpenIdConnect(oidc =>
        {
            oidc.Authority = provider.Authority.AbsoluteUri;
            oidc.RequireHttpsMetadata = !provider.Authority.IsLoopback;
            oidc.ClientId = provider.ClientId;
            if (provider.SendsSecretAsBasic)
            {
                oidc.BackchannelHttpHandler = new BasicClientSecret(provider.ClientId, provider.ClientSecret!);
            }
            else
            {
                oidc.ClientSecret = provider.ClientSecret;
            }

            oidc.PushedAuthorizationBehavior = provider.PushesAuthorisation
                ? PushedAuthorizationBehavior.UseIfAvailable
                : PushedAuthorizationBehavior.Disable;

            // The handler fails the sign-in if this call fails, or describes another subject.
            oidc.GetClaimsFromUserInfoEndpoint = provider.ReadsUserInfo;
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

            oidc.Events.OnPushAuthorization = push => Keep(push.HttpContext, Pushed, true);
            oidc.Events.OnTokenValidated = token => Keep(token.HttpContext, IdToken, Payload(token.TokenEndpointResponse!.IdToken));
            oidc.Events.OnUserInformationReceived = info => Keep(info.HttpContext, UserInfo, info.User.RootElement.Clone());
            oidc.Events.OnTicketReceived = ticket => Admit(ticket, provider);
            oidc.Events.OnRemoteFailure = failure =>
            {
                failure.HandleResponse();
                var step =
                    provider.ReadsUserInfo && failure.HttpContext.Items.ContainsKey(IdToken)
                        ? "After the ID token, at userinfo or its checks: "
                        : "";
                return Refuse(failure.HttpContext, SignInProblem.Provider, step + failure.Failure?.Message);
            };
        });

    public static async Task<IResult> Begin(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        try
        {
            await request.HttpContext.ChallengeAsync(Scheme, new() { RedirectUri = SignInRoutes.Destination(request, form["returnUrl"]) });
        }
        catch (Exception failure) when (!request.HttpContext.Response.HasStarted)
        {
            // The handler lets through whatever the network, the provider or its own parser throws.
            var step = request.HttpContext.Items.ContainsKey(Pushed)
                ? "The pushed authorisation request failed. Check the client's secret, CLIENT_AUTH and redirect address, "
                    + "or set REVISIONGRID_OIDC_PAR=false. "
                : "";
            await Refuse(request.HttpContext, SignInProblem.Provider, step + failure.Message);
        }

        return Results.Empty;
    }

    private static Task Keep(HttpContext http, object key, object value)
    {
        http.Items[key] = value;
        return Task.CompletedTask;
    }

    private static JsonElement Payload(string token) => JsonElement.Parse(Base64Url.DecodeFromChars(token.Split('.')[1]));

    private static async Task Admit(TicketReceivedContext ticket, ProviderSettings provider)
    {
        try
        {
            var http = ticket.HttpContext;
            var subject = ticket.Principal!.FindFirst("sub") ?? throw RevisionGridException.Invalid("sub", "The ID token has no 'sub'.");
            var claims = new ProviderClaims([.. new[] { http.Items[IdToken], http.Items[UserInfo] }.OfType<JsonElement>()]);
            var person = provider.Map(claims, subject.Issuer, subject.Value);
            await http.RequestServices.GetRequiredService<KeyStore>().EnsureTenant(person.Tenant);
            await http.RequestServices.GetRequiredService<Looks>().SignedIn(person, "through OpenID Connect");
            ticket.Principal = SignInCookie.ForPerson(person, SignInCookie.Now(http));
        }
        catch (RevisionGridException refusal)
        {
            ticket.HandleResponse();
            var problem = refusal.Kind switch
            {
                ErrorKind.Invalid when refusal.Field == provider.RoleClaim => SignInProblem.Role,
                ErrorKind.Invalid => SignInProblem.Claims,
                ErrorKind.Unavailable => SignInProblem.Audit,
                _ => SignInProblem.Provider,
            };
            await Refuse(ticket.HttpContext, problem, refusal.Message);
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
