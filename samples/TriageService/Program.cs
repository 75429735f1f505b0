// A hospital's own service, which scores a visit and has RevisionGrid revise the score. docs/grains.md shows how to run it.
using RevisionGrid;

var app = WebApplication.Create(args);

await using var grid = await GridClient.Connect(
    new()
    {
        Gateways = Setting("gateways").Split(','),
        Certificates = Setting("certificates"),
        Tenant = Setting("tenant"),
        Key = Setting("REVISIONGRID_KEY"),
    }
);

var visits = app.MapGroup("/sites/{site}/visits/{id}")
    .AddEndpointFilter(
        async (context, next) =>
        {
            try
            {
                return await next(context);
            }
            catch (RevisionGridException refusal)
            {
                // The client has already retried whatever was worth retrying.
                return Results.Problem(
                    refusal.Message,
                    statusCode: refusal.Kind is ErrorKind.Unavailable or ErrorKind.Overloaded ? 503 : 400
                );
            }
        }
    );

visits.MapPost("/triage", async (string site, string id, double age) =>
{
    // Stands in for the service's real model. These coefficients are made up.
    var score = 1 / (1 + Math.Exp(5 - (0.05 * age)));
    var prediction = await grid.Site("triage", site)
        .Predict(
            new()
            {
                Site = site,
                Id = id,
                Score = score,
            }
        );
    return new { prediction.Original, prediction.Risk };
});

visits.MapPost("/discharge", async (string site, string id, bool admitted) =>
{
    var receipt = await grid.Site("triage", site).Update(new() { Id = id, Outcome = admitted ? 1 : 0 });
    return new { Status = receipt.Status.ToString() };
});

await app.RunAsync();

string Setting(string name) =>
    app.Configuration[name] ?? throw new InvalidOperationException($"Give --{name}, or set it in the environment.");
