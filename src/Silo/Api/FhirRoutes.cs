using System.Text.Json.Nodes;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

internal static class FhirRoutes
{
    private const string MediaType = "application/fhir+json";

    public static void MapFhir(this RouteGroupBuilder api) =>
        api.MapGet(
                "/models/{model}/sites/{site}/cases/{id}/fhir",
                async (string model, string site, string id, HttpRequest request, IGrainFactory grains) =>
                {
                    Func<GrainKey, string, CaseDetails, JsonObject> form = new QueryValues(request)["form"] switch
                    {
                        null => FhirRiskAssessment.Of,
                        "conformant" => FhirConformant.Of,
                        _ => throw RevisionGridException.Invalid("form", "form must be conformant, or be left out."),
                    };
                    var key = GrainKey.Of(CallerContext.Current.Tenant).WithModel(model).WithSite(site);
                    var answer = await grains.SiteInternals(key).GetAnswer(id);
                    return Results.Text(form(key, model.Trim(), answer).ToJsonString(), MediaType, System.Text.Encoding.UTF8);
                }
            )
            .Needs(Permission.ReadAnswer)
            .Filters("form")
            .Produces<object>(contentType: MediaType)
            .WithSummary("The risk served for a case, as a FHIR R4 RiskAssessment. Give form=conformant. The probability is a percentage.");
}
