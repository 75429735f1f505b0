using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

internal sealed record WebhookRequest
{
    public required string Url { get; init; }
}

/// <summary>Who may call in, and where the silo may call out to.</summary>
internal static class AccessRoutes
{
    public static void MapAccess(this RouteGroupBuilder api)
    {
        var admin = api.MapGroup("").Needs(Permission.Administer);

        admin
            .MapGet("/keys", (IGrainFactory grains) => grains.OwnTenant().GetKeys())
            .WithSummary("The tenant's keys, without their secrets.");

        admin
            .MapPost("/keys", async (HttpRequest request, IGrainFactory grains) =>
                TypedResults.Created((string?)null, await grains.OwnTenant().CreateKey(await RequestBody.Read<KeyRequest>(request)))
            )
            .Takes<KeyRequest>()
            .WithSummary("Create a key. It is shown only in this answer.");

        admin
            .MapDelete("/keys/{id}", async (string id, IGrainFactory grains) =>
            {
                await grains.OwnTenant().RevokeKey(id);
                return TypedResults.NoContent();
            })
            .WithSummary("Revoke a key. Once this answers, no silo accepts it.");

        admin
            .MapGet("/webhooks", (IGrainFactory grains) => grains.OwnTenant().GetWebhooks())
            .WithSummary("The tenant's webhooks and their deliveries.");

        admin
            .MapPost("/webhooks", async (HttpRequest request, IGrainFactory grains) =>
                TypedResults.Created(
                    (string?)null,
                    await grains.OwnTenant().CreateWebhook((await RequestBody.Read<WebhookRequest>(request)).Url)
                )
            )
            .Takes<WebhookRequest>()
            .WithSummary("Post each new alert to an address that the operator allows. The signing secret is shown only in this answer.");

        admin
            .MapDelete("/webhooks/{id:long}", async (long id, IGrainFactory grains) =>
            {
                await grains.OwnTenant().DeleteWebhook(id);
                return TypedResults.NoContent();
            })
            .WithSummary("Delete a webhook and its waiting deliveries.");
    }
}
