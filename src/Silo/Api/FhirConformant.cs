using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace RevisionGrid.Silo.Api;

/// <summary>
/// The RiskAssessment in R4's own elements alone. An extension needs a URL with a definition that each receiver has loaded, so what
/// the first form puts in extensions is in contained Observations here.
/// </summary>
internal static class FhirConformant
{
    public static JsonObject Of(GrainKey site, string model, CaseDetails answer)
    {
        var resource = FhirRiskAssessment.Core(site, model, answer, CaseSystem(site));
        JsonObject[] contained =
        [
            Observation("interval", "95% interval of the risk", "valueRange", FhirRiskAssessment.Interval(answer)),
            Observation("original", "Original score", "valueQuantity", FhirRiskAssessment.Quantity(answer.Original)),
            Observation("mode", "Mode of the site", "valueString", ContractJson.Name(answer.Mode)),
        ];
        resource["basis"] = new JsonArray([.. contained.Select(item => new JsonObject { ["reference"] = $"#{item["id"]}" })]);
        resource["contained"] = new JsonArray(contained);
        return resource;
    }

    /// <summary>A UUID made from the tenant, model and site (RFC 9562, version 8), since case ids are unique only within those.</summary>
    private static string CaseSystem(GrainKey site)
    {
        var bytes = SHA256.HashData(Encoding.UTF8.GetBytes($"revisiongrid cases\n{site}"))[..16];
        bytes[6] = (byte)(0x80 | (bytes[6] & 0x0F));
        bytes[8] = (byte)(0x80 | (bytes[8] & 0x3F));
        return $"urn:uuid:{new Guid(bytes, bigEndian: true)}";
    }

    private static JsonObject Observation(string id, string meaning, string type, JsonNode value) =>
        new()
        {
            ["resourceType"] = "Observation",
            ["id"] = id,
            ["status"] = "final",
            ["code"] = new JsonObject { ["text"] = meaning },
            [type] = value,
        };
}
