using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace RevisionGrid.EndToEnd.Tests.Browser;

/// <summary>An OpenID Connect provider on loopback, with a login page. It insists on the client's secret and on PKCE.</summary>
internal sealed class LocalProvider : IAsyncDisposable
{
    public const string ClientId = "revisiongrid";

    private readonly RsaSecurityKey key = NewKey();
    private readonly ConcurrentDictionary<string, (string Account, string Nonce, string Challenge)> codes = new();
    private readonly ConcurrentDictionary<string, Dictionary<string, string>> pushed = new();
    private readonly WebApplication app;

    private LocalProvider()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        app = builder.Build();
        object Configuration() =>
            new
            {
                issuer = Issuer,
                authorization_endpoint = $"{Issuer}/authorize",
                token_endpoint = $"{Issuer}/token",
                userinfo_endpoint = $"{Issuer}/userinfo",
                pushed_authorization_request_endpoint = $"{Issuer}/push",
                jwks_uri = $"{Issuer}/keys",
            };
        app.MapGet("/.well-known/openid-configuration", Configuration);
        app.MapGet("/keys", () =>
        {
            var parts = key.Rsa.ExportParameters(includePrivateParameters: false);
            return new
            {
                keys = new[]
                {
                    new
                    {
                        kty = "RSA",
                        use = "sig",
                        kid = key.KeyId,
                        n = Base64Url.EncodeToString(parts.Modulus),
                        e = Base64Url.EncodeToString(parts.Exponent),
                    },
                },
            };
        });
        app.MapGet("/authorize", () =>
            Results.Content(
                """<!DOCTYPE html><link rel="icon" href="data:,"><form method="post"><label>Account <input name="account"></label><button>Log in</button></form>""",
                "text/html"
            )
        );
        app.MapPost("/authorize", Authorize);
        app.MapPost("/token", Token);
        app.MapPost("/push", Push);
        app.MapGet("/userinfo", (HttpRequest request) => UserInfo(request.Headers.Authorization.ToString()["Bearer ".Length..]));
    }

    public string ClientSecret { get; } = RandomNumberGenerator.GetHexString(32) + ":+ %";

    /// <summary>Whether the secret must come in the Authorization header, and not in the form.</summary>
    public bool WantsBasic { get; set; }

    public bool RefusesPushes { get; set; }

    /// <summary>Userinfo's answer for an account.</summary>
    public Func<string, IResult> UserInfo { get; set; } = sub => Results.Json(new { sub });

    public string Issuer => app.Urls.Single();

    /// <summary>Each account's claims.</summary>
    public Dictionary<string, Dictionary<string, object>> Accounts { get; } = [];

    /// <summary>Whether tokens are signed with a key other than the published one.</summary>
    public bool SignsWrongly { get; set; }

    public static async Task<LocalProvider> Start()
    {
        var provider = new LocalProvider();
        await provider.app.StartAsync();
        return provider;
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static RsaSecurityKey NewKey() => new(RSA.Create(2048)) { KeyId = "local" };

    private bool IsClient(HttpRequest request)
    {
        if (!WantsBasic)
        {
            return request.Form["client_id"] == ClientId && request.Form["client_secret"] == ClientSecret;
        }

        var pair = Encoding.UTF8.GetString(Convert.FromBase64String(request.Headers.Authorization.ToString().Replace("Basic ", "")));
        return !request.Form.ContainsKey("client_secret")
            && pair.Split(':').Select(System.Net.WebUtility.UrlDecode).SequenceEqual([ClientId, ClientSecret]);
    }

    private IResult Push(HttpRequest request)
    {
        if (RefusesPushes || !IsClient(request))
        {
            return Results.BadRequest(new { error = "unauthorized_client" });
        }

        var name = $"urn:ietf:params:oauth:request_uri:{Guid.NewGuid()}";
        pushed[name] = request.Form.ToDictionary(field => field.Key, field => field.Value.ToString());
        return Results.Json(new { request_uri = name, expires_in = 60 }, statusCode: StatusCodes.Status201Created);
    }

    private IResult Authorize(HttpRequest request)
    {
        var asked = pushed.GetValueOrDefault(request.Query["request_uri"].ToString())
            ?? request.Query.ToDictionary(field => field.Key, field => field.Value.ToString());
        var code = RandomNumberGenerator.GetHexString(32);
        codes[code] = (request.Form["account"], asked["nonce"], asked["code_challenge"]);
        return Results.Redirect(
            QueryHelpers.AddQueryString(
                asked["redirect_uri"],
                new Dictionary<string, string> { ["code"] = code, ["state"] = asked["state"] }
            )
        );
    }

    private IResult Token(HttpRequest request)
    {
        if (
            !IsClient(request)
            || !codes.TryRemove(request.Form["code"], out var login)
            || login.Challenge
                != Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(request.Form["code_verifier"].ToString())))
        )
        {
            return Results.BadRequest(new { error = "invalid_grant" });
        }

        var token = new JsonWebTokenHandler().CreateToken(
            new SecurityTokenDescriptor
            {
                Issuer = Issuer,
                Audience = ClientId,
                Claims = new Dictionary<string, object>(Accounts[login.Account]) { ["sub"] = login.Account, ["nonce"] = login.Nonce },
                SigningCredentials = new(SignsWrongly ? NewKey() : key, SecurityAlgorithms.RsaSha256),
            }
        );
        return Results.Json(
            new
            {
                id_token = token,
                access_token = login.Account,
                token_type = "Bearer",
            }
        );
    }
}
