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
    }

    public string ClientSecret { get; } = RandomNumberGenerator.GetHexString(32);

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

    private IResult Authorize(HttpRequest request)
    {
        var code = RandomNumberGenerator.GetHexString(32);
        codes[code] = (request.Form["account"], request.Query["nonce"], request.Query["code_challenge"]);
        return Results.Redirect(
            QueryHelpers.AddQueryString(
                request.Query["redirect_uri"],
                new Dictionary<string, string> { ["code"] = code, ["state"] = request.Query["state"] }
            )
        );
    }

    private IResult Token(HttpRequest request)
    {
        if (
            request.Form["client_id"] != ClientId
            || request.Form["client_secret"] != ClientSecret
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
                access_token = "unused",
                token_type = "Bearer",
            }
        );
    }
}
