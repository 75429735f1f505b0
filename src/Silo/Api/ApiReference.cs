using System.Security.Cryptography;
using RevisionGrid.Silo.Web;
using Scalar.AspNetCore;

namespace RevisionGrid.Silo.Api;

/// <summary>The OpenAPI document as a page. Whatever Scalar would fetch from the internet, or send there, is turned off.</summary>
internal static class ApiReference
{
    public static void MapApiReference(this WebApplication app) => app.MapScalarApiReference("/reference", (page, http) =>
        {
            var nonce = RandomNumberGenerator.GetHexString(32);
            BrowserRules.AllowScript(http.Response, nonce);
            page.WithNonce(nonce)
                .WithTitle("RevisionGrid API")
                .DisableDefaultFonts()
                .DisableAgent()
                .DisableMcp()
                .DisableTelemetry()
                .HideDeveloperTools()
                .HideClientButton();
        });
}
