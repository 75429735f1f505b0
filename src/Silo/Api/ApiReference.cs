using System.Security.Cryptography;
using Microsoft.OpenApi;
using RevisionGrid.Silo.Web;
using Scalar.AspNetCore;

namespace RevisionGrid.Silo.Api;

/// <summary>The OpenAPI document as a page. Whatever Scalar would fetch from the internet, or send there, is turned off.</summary>
internal static class ApiReference
{
    // The tags of the main document name the classes of generated clients, so the page has a copy with tags for people.
    private const string Document = "chapters";

    public static IServiceCollection AddApiReference(this IServiceCollection services) => services.AddOpenApi(Document, options =>
        {
            ApiDescription.Configure(options);
            options.AddOperationTransformer(
                (operation, context, _) =>
                {
                    var chapter = context.Description.ActionDescriptor.EndpointMetadata.OfType<ChapterName>().FirstOrDefault();
                    operation.Tags = new HashSet<OpenApiTagReference> { new(chapter?.Text ?? "Health") };
                    return Task.CompletedTask;
                }
            );
        });

    public static RouteGroupBuilder Chapter(this RouteGroupBuilder api, string name) =>
        api.MapGroup("").WithMetadata(new ChapterName(name));

    public static void MapApiReference(this WebApplication app) => app.MapScalarApiReference("/reference", (page, http) =>
        {
            var nonce = RandomNumberGenerator.GetHexString(32);
            BrowserRules.AllowScript(http.Response, nonce);
            page.WithNonce(nonce)
                .AddDocument(Document)
                .AddPreferredSecuritySchemes(ApiDescription.KeyScheme)
                .WithOperationTitleSource(OperationTitleSource.Path)
                .WithTitle("RevisionGrid API")
                .DisableDefaultFonts()
                .DisableAgent()
                .DisableMcp()
                .DisableTelemetry()
                .HideDeveloperTools()
                .HideModels()
                .HideClientButton();
        });

    private sealed record ChapterName(string Text);
}
