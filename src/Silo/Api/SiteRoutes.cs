using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

internal sealed record PreviewRequest
{
    public required SiteMode Mode { get; init; }

    public int? Revision { get; init; }
}

internal static class SiteRoutes
{
    public static void MapSites(this RouteGroupBuilder api)
    {
        var sites = api.MapGroup("/models/{model}/sites");

        sites
            .MapGet("/{site}", (string model, string site, IGrainFactory grains) => grains.OwnSite(model, site).GetStatus())
            .Needs(Permission.ReadAggregates)
            .WithSummary("A site's counts, mode and coefficients.");

        sites
            .MapGet("/{site}/history", (string model, string site, HttpRequest request, IGrainFactory grains) =>
            {
                var query = new QueryValues(request);
                return grains.OwnSite(model, site).GetHistory(query.Before, query.Limit);
            })
            .Needs(Permission.ReadAggregates)
            .Filters(QueryValues.Paged)
            .WithSummary("A site's stored revisions, newest first.");

        sites
            .MapGet("/{site}/cases/{id}", (string model, string site, string id, IGrainFactory grains) =>
                grains.OwnSite(model, site).GetCase(id)
            )
            .Needs(Permission.ReadCases)
            .WithSummary("What was served for a case, in which mode, and how each feature moved the original score.");

        sites
            .MapGet("/{site}/episodes/{episode}", (string model, string site, string episode, IGrainFactory grains) =>
                grains.OwnSite(model, site).GetEpisode(episode)
            )
            .Needs(Permission.ReadCases)
            .WithSummary("A stay's scores in order of time, which of them counted, and its events.");

        sites
            .MapPost("/{site}/preview", async (string model, string site, HttpRequest request, IGrainFactory grains) =>
            {
                var wanted = await RequestBody.Read<PreviewRequest>(request);
                return await grains.OwnSite(model, site).PreviewMode(wanted.Mode, wanted.Revision);
            })
            .Needs(Permission.Govern)
            .Takes<PreviewRequest>()
            .WithSummary("How the latest 1,000 cases would have been answered under a mode or revision. Changes nothing.");

        sites
            .MapPost("/{site}/mode", async (string model, string site, HttpRequest request, IGrainFactory grains) =>
                (await grains.OwnSite(model, site).ChangeMode(await RequestBody.Read<ModeChange>(request))).ToResult()
            )
            .Changes<ModeChange>()
            .WithSummary("Change a site's mode. To roll back, freeze at an earlier revision.");
    }
}
