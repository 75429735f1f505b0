using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

internal static class FhirRoutes
{
    private const string MediaType = "application/fhir+json";

    public static void MapFhir(this RouteGroupBuilder api) =>
        api.MapGet("/models/{model}/sites/{site}/cases/{id}/fhir", async (string model, string site, string id, IGrainFactory grains) =>
            {
                var key = GrainKey.Of(CallerContext.Current.Tenant).WithModel(model).WithSite(site);
                var answer = await grains.SiteInternals(key).GetAnswer(id);
                return Results.Text(FhirRiskAssessment.Of(key, model.Trim(), answer).ToJsonString(), MediaType, System.Text.Encoding.UTF8);
            })
            .Needs(Permission.ReadAnswer)
            .Produces<object>(contentType: MediaType)
            .WithSummary("The risk served for a case, as a FHIR R4 RiskAssessment. As FHIR defines it, the probability is a percentage.");
}
