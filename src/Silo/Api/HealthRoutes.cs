using Dapper;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Api;

internal static class HealthRoutes
{
    public static void MapHealth(this WebApplication app)
    {
        app.MapGet("/healthz", () => "alive").WithSummary("Whether the process answers. Needs no key.");
        app.MapGet("/readyz", Ready).WithSummary("Whether the silo is active and reaches its database. Needs no key.");
    }

    private static async Task<IResult> Ready(HttpResponse response, ISiloStatusOracle silo, Database database)
    {
        var ping = database
            .Read(connection => connection.ExecuteScalarAsync<long>("select count(*) from tenants"))
            .WaitAsync(TimeSpan.FromSeconds(3));
        await ((Task)ping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (silo.CurrentStatus is SiloStatus.Active && ping.IsCompletedSuccessfully)
        {
            return Results.Text("ready");
        }

        response.Headers.RetryAfter = "1";
        return Results.Text(
            ping.IsCompletedSuccessfully ? "the silo is not active" : "the database does not answer",
            statusCode: StatusCodes.Status503ServiceUnavailable
        );
    }
}
