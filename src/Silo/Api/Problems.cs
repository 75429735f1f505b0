using System.Data.Common;
using Microsoft.AspNetCore.WebUtilities;

namespace RevisionGrid.Silo.Api;

/// <summary>RFC 9457 problem details, with the field at fault.</summary>
internal sealed record Problem(string Type, string Title, int Status, string Detail, string? Field);

internal static partial class Problems
{
    public static int StatusOf(ErrorKind kind) =>
        kind switch
        {
            ErrorKind.Invalid => StatusCodes.Status400BadRequest,
            ErrorKind.Unauthenticated => StatusCodes.Status401Unauthorized,
            ErrorKind.Forbidden => StatusCodes.Status403Forbidden,
            ErrorKind.NotFound => StatusCodes.Status404NotFound,
            ErrorKind.Conflict => StatusCodes.Status409Conflict,
            ErrorKind.TooLarge => StatusCodes.Status413PayloadTooLarge,
            ErrorKind.Overloaded => StatusCodes.Status429TooManyRequests,
            _ => StatusCodes.Status503ServiceUnavailable,
        };

    public static Task Write(HttpContext http, Exception error)
    {
        switch (error)
        {
            case RevisionGridException refusal:
                return Write(http, StatusOf(refusal.Kind), refusal.Message, refusal.Field);
            case Grains.JournalDamagedException damage:
                return Write(http, damage.ToRefusal());
            case BadHttpRequestException bad:
                return Write(http, bad.StatusCode, bad.Message, null);
            case OperationCanceledException or IOException when http.RequestAborted.IsCancellationRequested:
                return Task.CompletedTask;
            case OrleansException or TimeoutException or DbException or OperationCanceledException:
                return Write(
                    http,
                    StatusCodes.Status503ServiceUnavailable,
                    "The silo or its database did not answer. The call may or may not have been recorded; repeat it.",
                    null
                );
            default:
                Unexpected(http.RequestServices.GetRequiredService<ILogger<Problem>>(), http.GetEndpoint()?.DisplayName, error);
                return Write(
                    http,
                    StatusCodes.Status500InternalServerError,
                    "Something unexpected failed. The silo's log has the details.",
                    null
                );
        }
    }

    public static async Task NoSuchRoute(HttpContext http)
    {
        // Routing answers a wrong method with an endpoint of its own, which sets the Allow header.
        var wrongMethod = http.GetEndpoint() is { RequestDelegate: not null } and not RouteEndpoint;
        await (wrongMethod ? http.GetEndpoint()!.RequestDelegate!(http) : Task.CompletedTask);
        await Write(
            http,
            wrongMethod ? http.Response.StatusCode : StatusCodes.Status404NotFound,
            $"There is no {(wrongMethod ? Names.Cut(http.Request.Method) + " at this" : "such")} route. "
                + "/openapi/v1.json lists them. Percent-encode names in a path.",
            null
        );
    }

    private static Task Write(HttpContext http, int status, string detail, string? field)
    {
        var response = http.Response;
        response.StatusCode = status;
        response.Headers.ContentDisposition = default;
        if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            response.Headers.RetryAfter = "1";
        }
        else if (status is StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        return response.WriteAsJsonAsync(
            new Problem("about:blank", ReasonPhrases.GetReasonPhrase(status), status, detail, field),
            options: null,
            "application/problem+json"
        );
    }

    [LoggerMessage(LogLevel.Error, "{Route} failed")]
    private static partial void Unexpected(ILogger logger, string? route, Exception error);
}
