using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

internal sealed record ModelDefined(string Model, DefinitionResult Result);

internal sealed record ModelPreviewRequest
{
    public required SiteMode Mode { get; init; }
}

internal static class ModelRoutes
{
    public static void MapModels(this RouteGroupBuilder api)
    {
        api.MapGet("/models", (IGrainFactory grains) => grains.OwnTenant().GetModels())
            .Needs(Permission.ReadAggregates)
            .WithSummary("List the models.");

        api.MapPut("/models/{model}", Define)
            .Needs(Permission.Administer)
            .Takes<ModelSpec>()
            .Produces<ModelDefined>()
            .Produces<ModelDefined>(StatusCodes.Status201Created)
            .WithSummary(
                "Create a model (201). An existing one gives 200 if the spec is unchanged or only its thresholds differ, "
                    + "and otherwise 409: add a version."
            );

        api.MapGet("/models/{model}", (string model, IGrainFactory grains) => grains.OwnModel(model).GetDetails())
            .Needs(Permission.ReadAggregates)
            .WithSummary("A model's spec, policy and sites.");

        api.MapGet("/models/{model}/spec", (string model, IGrainFactory grains) => grains.OwnModel(model).GetSpec())
            .Needs(Permission.ReadSpec)
            .WithSummary("A model's spec alone.");

        api.MapGet("/models/{model}/profile", (string model, IGrainFactory grains) => grains.OwnTenant().GetProfile(model))
            .Needs(Permission.ReadAggregates)
            .WithSummary("A model's owner, intended use and outcome definition.");

        api.MapPut("/models/{model}/profile", async (string model, HttpRequest request, IGrainFactory grains) =>
                await grains.OwnTenant().SetProfile(model, await RequestBody.Read<ModelProfile>(request))
            )
            .Needs(Permission.Govern)
            .Takes<ModelProfile>()
            .WithSummary("Replace a model's owner, intended use and outcome definition. A key that is left out is cleared.");

        api.MapPost("/models/{model}/preview", async (string model, HttpRequest request, IGrainFactory grains) =>
                await grains.OwnModel(model).PreviewMode((await RequestBody.Read<ModelPreviewRequest>(request)).Mode)
            )
            .Needs(Permission.Govern)
            .Takes<ModelPreviewRequest>()
            .WithSummary("A mode at every site beside staying as it is, over each site's latest 1,000 cases. Changes nothing.");

        api.MapPost("/models/{model}/imports", async (string model, HttpRequest request, Importer importer) =>
                await importer.Send(CallerContext.Current, model, await RequestBody.Read<ImportChunk>(request))
            )
            .Needs(Permission.Administer)
            .Takes<ImportChunk>()
            .WithSummary(
                "Load the next chunk of a history, in order of time, into sites that are new. "
                    + "If `rows` is not the chunk's end, start again from offset 0."
            );
    }

    private static async Task<IResult> Define(string model, HttpRequest request, IGrainFactory grains)
    {
        using var body = await RequestBody.Read(request);
        var result = await grains.OwnTenant().DefineModel(model, SpecJson.Parse(body.Text));
        var answer = new ModelDefined(model.Trim(), result);
        return result is DefinitionResult.Created
            ? Results.Created($"{request.PathBase}{ApiHost.Prefix}/models/{Uri.EscapeDataString(answer.Model)}", answer)
            : Results.Ok(answer);
    }
}
