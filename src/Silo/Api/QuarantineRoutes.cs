using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

/// <summary>Times are written as in a query: a month or a date as <see cref="To"/> is included, and a time is not.</summary>
internal sealed record PeriodRequest
{
    public required string From { get; init; }
    public required string To { get; init; }

    /// <summary>A preview takes the same body as the change, and ignores this.</summary>
    public string? Reason { get; init; }

    public CasePeriod ToPeriod() =>
        new(
            QueryValues.ParseTime(From, "from", end: false) ?? throw RevisionGridException.Invalid("from", "from is required."),
            QueryValues.ParseTime(To, "to", end: true) ?? throw RevisionGridException.Invalid("to", "to is required.")
        );
}

/// <summary>The way back from a broken feed.</summary>
internal static class QuarantineRoutes
{
    public static void MapQuarantine(this RouteGroupBuilder api)
    {
        var sites = api.MapGroup("/models/{model}/sites/{site}");

        sites
            .MapPost("/set-aside/preview", async (string model, string site, HttpRequest request, IGrainFactory grains) =>
                await grains.OwnSite(model, site).PreviewSetAside((await RequestBody.Read<PeriodRequest>(request)).ToPeriod())
            )
            .Needs(Permission.Govern)
            .Takes<PeriodRequest>()
            .WithSummary("What a period holds, and what the site's risks would be without it. Changes nothing.");

        sites
            .MapAtSite<PeriodRequest>("/set-aside", (site, body) => site.SetAside(body.ToPeriod(), body.Reason!))
            .WithSummary("Relearn without the cases of a period, by case time, and leave them out of the figures. It needs a reason.");
        sites
            .MapAtSite<PeriodRequest>("/bring-back", (site, body) => site.BringBack(body.ToPeriod(), body.Reason!))
            .WithSummary("Learn and measure again the cases of a period that was set aside. It needs a reason.");
        sites
            .MapAtSite<Reasoned>("/resume", (site, body) => site.Resume(body.Reason))
            .WithSummary("End a hold. The outcomes that waited are learned, unless they have been set aside.");
    }
}
