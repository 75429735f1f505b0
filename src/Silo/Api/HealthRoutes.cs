using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Api;

internal static class HealthRoutes
{
    public static void MapHealth(this WebApplication app)
    {
        app.MapGet("/healthz", () => "alive").WithSummary("Whether the process answers. Needs no key.");
        app.MapGet("/readyz", Ready).WithSummary("Whether the silo is active and can write to its database. Needs no key.");
    }

    private static async Task<IResult> Ready(HttpResponse response, ISiloStatusOracle silo, WriteProbe probe)
    {
        var obstacle = await probe.Obstacle();
        if (silo.CurrentStatus is SiloStatus.Active && obstacle is null)
        {
            return Results.Text("ready");
        }

        response.Headers.RetryAfter = "1";
        var cause = obstacle?.TrimEnd('.').ToLowerInvariant() ?? "the silo is not active";
        return Results.Text(cause, statusCode: StatusCodes.Status503ServiceUnavailable);
    }
}
