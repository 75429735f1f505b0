namespace RevisionGrid.Silo.Api;

internal sealed record Reasoned
{
    public required string Reason { get; init; }
}

internal sealed record AliasRequest
{
    public required string Name { get; init; }

    public required string Reason { get; init; }
}

/// <summary>The ways to take something out of use, or out of the database, and the ways back.</summary>
internal static class MendingRoutes
{
    public static void MapMending(this RouteGroupBuilder api)
    {
        var models = api.MapGroup("/models/{model}");
        models
            .MapReasoned("/archive", (model, reason) => model.Archive(reason))
            .WithSummary("Archive a model. It refuses new cases and leaves the overview.");
        models.MapReasoned("/unarchive", (model, reason) => model.Unarchive(reason)).WithSummary("Bring a model back from the archive.");
        models
            .MapReasoned("/retire-unlisted", (model, reason) => model.RetireUnlisted(reason))
            .WithSummary("Retire every site that is not among the policy's allowedSites.");
        models
            .MapReasoned("/imports/abandon", (model, reason) => model.AbandonImport(reason), Permission.Administer)
            .WithSummary("Take back what an unfinished import has added.");

        api.MapDelete("/models/{model}", Delete)
            .Changes<Reasoned>(Permission.Administer)
            .Filters("reason")
            .WithSummary("Delete, for good, a model that is archived or has no cases. The reason goes in the body or the query.");

        models
            .MapPost("/erasures", async (string model, HttpRequest request, IGrainFactory grains) =>
            {
                var erasure = await RequestBody.Read<ErasureRequest>(request);
                return (await grains.OwnSite(model, erasure.Site).ErasePatient(erasure)).ToResult();
            })
            .Changes<ErasureRequest>()
            .WithSummary(
                "Erase a patient for good, by id or episode. The site relearns without them. One that it does not hold gives 404."
            );

        var sites = models.MapGroup("/sites/{site}");
        sites
            .MapAtSite<Reasoned>("/retire", (site, body) => site.Retire(body.Reason))
            .WithSummary("Retire a site. It refuses new cases, and leaves pooling and the overview.");
        sites.MapAtSite<Reasoned>("/reinstate", (site, body) => site.Reinstate(body.Reason)).WithSummary("Bring back a retired site.");
        sites
            .MapAtSite<AliasRequest>("/aliases", (site, body) => site.AddAlias(body.Name, body.Reason))
            .WithSummary("Send new cases for another name to this site. A site of that name must be retired first.");
        sites
            .MapAtSite<AliasRequest>("/aliases/remove", (site, body) => site.RemoveAlias(body.Name, body.Reason))
            .WithSummary("Remove an alias.");
        sites
            .MapAtCase("/void", (site, id, reason) => site.VoidCase(id, reason))
            .WithSummary("Take a case that was sent by mistake out of learning and the figures.");
        sites
            .MapAtCase("/restore", (site, id, reason) => site.RestoreCase(id, reason))
            .WithSummary("Learn and measure a voided case again.");
    }

    public static RouteHandlerBuilder MapAtSite<T>(
        this RouteGroupBuilder sites,
        string route,
        Func<ISiteGrain, T, Task<ChangeResult>> change
    ) =>
        sites
            .MapPost(route, async (string model, string site, HttpRequest request, IGrainFactory grains) =>
                (await change(grains.OwnSite(model, site), await RequestBody.Read<T>(request))).ToResult()
            )
            .Changes<T>();

    // Some clients and proxies drop the body of a DELETE.
    private static async Task<IResult> Delete(string model, HttpRequest request, IGrainFactory grains)
    {
        using var body = await RequestBody.Read(request);
        var reason = body.IsEmpty ? request.Query["reason"].ToString() : body.One<Reasoned>().Reason;
        return (await grains.OwnModel(model).Delete(reason)).ToResult();
    }

    private static RouteHandlerBuilder MapReasoned(
        this RouteGroupBuilder models,
        string route,
        Func<IModelGrain, string, Task<ChangeResult>> change,
        Permission permission = Permission.Govern
    ) =>
        models
            .MapPost(route, async (string model, HttpRequest request, IGrainFactory grains) =>
                (await change(grains.OwnModel(model), (await RequestBody.Read<Reasoned>(request)).Reason)).ToResult()
            )
            .Changes<Reasoned>(permission);

    private static RouteHandlerBuilder MapAtCase(
        this RouteGroupBuilder sites,
        string route,
        Func<ISiteGrain, string, string, Task<ChangeResult>> change
    ) =>
        sites
            .MapPost($"/cases/{{id}}{route}", async (string model, string site, string id, HttpRequest request, IGrainFactory grains) =>
                (await change(grains.OwnSite(model, site), id, (await RequestBody.Read<Reasoned>(request)).Reason)).ToResult()
            )
            .Changes<Reasoned>();
}
