using System.Net;

namespace RevisionGrid.Silo.Web;

/// <summary>The headers and checks on everything that a browser asks for.</summary>
internal static class BrowserRules
{
    // MudBlazor's theme and Plotly's charts are drawn with inline styles. No inline script is allowed.
    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: "
        + "blob:; object-src 'none'; base-uri 'self'; frame-ancestors 'none'";

    public static async Task Apply(HttpContext http, RequestDelegate next)
    {
        var (request, response) = (http.Request, http.Response);
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Referrer-Policy"] = "same-origin";

        // Browsers send cookies with a WebSocket that a page on another port or subdomain opens.
        if (request.Path.StartsWithSegments("/_blazor") && request.Headers.Origin is [{ } origin] && !IsOwn(origin, request.Host))
        {
            response.StatusCode = StatusCodes.Status403Forbidden;
            return;
        }

        await next(http);
        if (
            response is { StatusCode: StatusCodes.Status404NotFound, HasStarted: false }
            && request.Headers["Sec-Fetch-Dest"] == "document"
            && http.GetEndpoint() is null
        )
        {
            response.Redirect($"{request.PathBase}/not-found");
        }
    }

    /// <summary>For a page that is started by an inline script, which must bear this nonce.</summary>
    public static void AllowScript(HttpResponse response, string nonce) =>
        response.Headers.ContentSecurityPolicy = $"{Policy}; script-src 'self' 'nonce-{nonce}'";

    /// <summary>Only on the server's own machine may a cookie travel without TLS. Safari would drop a secure one there.</summary>
    public static bool NeedsSecureCookies(HttpRequest request) =>
        request.IsHttps
        || !(request.Host.Host == "localhost" || (IPAddress.TryParse(request.Host.Host, out var address) && IPAddress.IsLoopback(address)));

    // By the origin's scheme, since a proxy that ends TLS may pass on plain HTTP with ":443" in the host.
    private static bool IsOwn(string origin, HostString host) =>
        Uri.TryCreate(origin, UriKind.Absolute, out var from)
        && Uri.TryCreate($"{from.Scheme}://{host}", UriKind.Absolute, out var own)
        && from.Authority == own.Authority;
}
