using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Http.Features;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

internal static class ApiHost
{
    public const string Prefix = "/api/v1";

    public static IServiceCollection AddApi(this IServiceCollection services) =>
        services
            .ConfigureHttpJsonOptions(json =>
                ContractJson.Configure(json.SerializerOptions).Encoder = JavaScriptEncoder.Create(System.Text.Unicode.UnicodeRanges.All)
            )
            .AddOpenApi(ApiDescription.Configure)
            .AddApiReference();

    public static void MapApi(this WebApplication app)
    {
        var (keys, admission) = (app.Services.GetRequiredService<KeyStore>(), app.Services.GetRequiredService<Admission>());
        app.Use((http, next) => http.Request.Path.StartsWithSegments(Prefix) ? Guard(http, keys, admission) : next(http));

        var api = app.MapGroup(Prefix);
        api.Chapter("Models").MapModels();
        api.Chapter("Figures").MapFigures();
        api.Chapter("Cases").MapCases();
        api.Chapter("Sites").MapSites();
        api.Chapter("Broken feeds").MapQuarantine();
        api.Chapter("Versions").MapVersions();
        api.Chapter("Mending and erasing").MapMending();
        api.Chapter("FHIR").MapFhir();
        api.Chapter("Governance").MapGovernance();
        api.Chapter("Audit and export").MapEvidence();
        api.Chapter("Keys and webhooks").MapAccess();
        app.MapHealth();
        app.MapOpenApi();
        app.MapApiReference();
    }

    // Every request under the prefix ends here, so a new route is authenticated, limited and given problem details unasked,
    // and none pays for the dashboard's cookies.
    private static async Task Guard(HttpContext http, KeyStore keys, Admission admission)
    {
        try
        {
            http.Response.Headers.CacheControl = "no-store";
            http.Response.Headers.XContentTypeOptions = "nosniff";
            var caller = await ApiAccess.Authenticate(http, keys);
            if (
                http.GetEndpoint() is not RouteEndpoint { RequestDelegate: { } handle } route
                || route.RoutePattern.RawText?.StartsWith(Prefix, StringComparison.Ordinal) is not true
            )
            {
                await Problems.NoSuchRoute(http);
                return;
            }

            DecodeRouteValues(http, route);
            ApiAccess.Authorise(http, route, caller);
            QueryValues.Check(http.Request);
            RequestContext.Set(CallerContext.Name, caller);
            using var place = await admission.Enter(caller, http.Request);
            await handle(http);
        }
        catch (Exception error) when (!http.Response.HasStarted)
        {
            await Problems.Write(http, error);
        }
    }

    // Routing leaves %2F encoded but decodes %25, which would make the sites "a/b" and "a%2Fb" one.
    private static void DecodeRouteValues(HttpContext http, RouteEndpoint route)
    {
        var target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        if (!target.Contains("%2F", StringComparison.OrdinalIgnoreCase))
        {
            return;
        }

        var (raw, segments) = (target.Split('?')[0].TrimEnd('/').Split('/'), route.RoutePattern.PathSegments);
        for (var back = 1; back <= segments.Count; back++)
        {
            if (segments[^back].Parts is [Microsoft.AspNetCore.Routing.Patterns.RoutePatternParameterPart parameter])
            {
                http.Request.RouteValues[parameter.Name] = Uri.UnescapeDataString(raw[^back]);
            }
        }
    }
}
