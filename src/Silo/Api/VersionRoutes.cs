using System.Text.Json;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

/// <summary>
/// A <see cref="VersionRequest"/> whose spec has yet to be read, so that it is refused in the same words as anywhere else.
/// </summary>
internal sealed record VersionBody
{
    public JsonElement? Spec { get; init; }

    public VersionStart? Start { get; init; }

    public int? BackTo { get; init; }

    public required string Reason { get; init; }
}

internal static class VersionRoutes
{
    public static void MapVersions(this RouteGroupBuilder api)
    {
        var versions = api.MapGroup("/models/{model}");
        versions
            .MapGet("/versions", (string model, IGrainFactory grains) => grains.OwnModel(model).GetVersions())
            .Needs(Permission.ReadAggregates)
            .WithSummary("Every version of a model, oldest first, with how many sites serve it.");

        versions
            .MapPost("/versions", Add)
            .Changes<VersionRequest>()
            .Produces<ChangeResult>(StatusCodes.Status201Created)
            .WithSummary(
                "Add a version (201): a spec with start, which is relearn or fresh; or backTo an earlier version. A repeat gives 200."
            );

        versions
            .MapPost("/versions/preview", async (string model, HttpRequest request, IGrainFactory grains) =>
            {
                using var body = await RequestBody.Read(request);
                return await grains.OwnModel(model).PreviewVersion(SpecJson.Parse(body.Text));
            })
            .Needs(Permission.Govern)
            .Takes<ModelSpec>()
            .WithSummary("A spec beside the latest version, both replayed over the latest cases. Changes nothing.");

        versions
            .MapGet("/versions/{version:int}/comparison", (string model, int version, IGrainFactory grains) =>
                grains.OwnModel(model).CompareVersion(version)
            )
            .Needs(Permission.Govern)
            .WithSummary("An earlier version beside the latest.");
    }

    private static async Task<IResult> Add(string model, HttpRequest request, IGrainFactory grains)
    {
        var (body, grain) = (await RequestBody.Read<VersionBody>(request), grains.OwnModel(model));
        var spec = body.Spec is { ValueKind: not JsonValueKind.Null } json ? SpecJson.Parse(json.GetRawText()) : null;
        var before = (await grain.GetVersions()).Length;
        var result = await grain.AddVersion(
            new()
            {
                Spec = spec,
                Start = body.Start,
                BackTo = body.BackTo,
                Reason = body.Reason,
            }
        );
        return result.Version > before
            ? Results.Created($"{request.PathBase}{ApiHost.Prefix}/models/{Uri.EscapeDataString(model)}/versions", result)
            : result.ToResult();
    }
}
