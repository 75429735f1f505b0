using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace RevisionGrid.Silo.Api;

/// <summary>A served risk as a FHIR R4 RiskAssessment. It holds what the prediction's answer held, and no variable or outcome.</summary>
internal static class FhirRiskAssessment
{
    private const string Urn = "urn:revisiongrid";

    /// <summary>The form of release 0.1.0, which programs read and so must not change. R4 does not allow its extensions' URNs.</summary>
    public static JsonObject Of(GrainKey site, string model, CaseDetails answer)
    {
        var resource = Core(site, model, answer, $"{Urn}:case:{Uri.EscapeDataString(site.Model!)}:{Uri.EscapeDataString(site.Site!)}");
        var extensions = new JsonArray(
            Extension("interval", "valueRange", Interval(answer)),
            Extension("original", "valueQuantity", Quantity(answer.Original)),
            Extension("mode", "valueCode", ContractJson.Name(answer.Mode))
        );
        resource["prediction"]![0]!.AsObject().Insert(0, "extension", extensions);
        return resource;
    }

    public static JsonObject Interval(CaseDetails answer) => new() { ["low"] = Quantity(answer.Lower), ["high"] = Quantity(answer.Upper) };

    /// <summary>What both forms hold, with the case's id in the system <paramref name="cases"/>.</summary>
    public static JsonObject Core(GrainKey site, string model, CaseDetails answer, string cases)
    {
        JsonObject Identifier() => new() { ["system"] = cases, ["value"] = answer.Id };
        return new JsonObject
        {
            ["resourceType"] = "RiskAssessment",

            // A FHIR id has at most 64 letters, digits, hyphens and points; a case's id is any text.
            ["id"] = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{site}\n{answer.Id}")))[..32],
            ["identifier"] = new JsonArray(Identifier()),
            ["status"] = "final",
            ["method"] = new JsonObject { ["text"] = $"{model}, through RevisionGrid" },
            ["subject"] = new JsonObject { ["identifier"] = Identifier(), ["display"] = $"Case {answer.Id} at {answer.Site}" },
            ["occurrenceDateTime"] = CsvText.Time(answer.Time.UtcDateTime),
            ["prediction"] = new JsonArray(
                new JsonObject
                {
                    ["outcome"] = new JsonObject { ["text"] = $"The event that {model} predicts" },
                    ["probabilityDecimal"] = Percent(answer.Risk),
                    ["rationale"] = Rationale(answer),
                }
            ),
            ["note"] = new JsonArray(
                new JsonObject
                {
                    ["text"] =
                        (answer.Imported ? "Computed when history was imported; nobody was given this risk at the time. " : "")
                        + "RevisionGrid is not a certified medical device.",
                }
            ),
        };
    }

    private static string Rationale(CaseDetails answer)
    {
        static string Shown(double risk) => (100 * risk).ToString("G3", CultureInfo.InvariantCulture) + "%";
        var source = answer.Mode switch
        {
            SiteMode.Shadow => "It is the original score, because the site is in shadow mode.",
            SiteMode.Frozen => Invariant(
                $"It is the original score of {Shown(answer.Original)}, under the site's frozen revision {answer.Revision}."
            ),
            _ when answer.LimitedBy is PolicyLimit.BrokenFeed =>
                $"It is the original score of {Shown(answer.Original)}, under the site's revision from before its feed looked broken.",
            _ => $"It is the original score of {Shown(answer.Original)}, under the site's current revision.",
        };
        var limited = answer.LimitedBy switch
        {
            null => "",
            PolicyLimit.BrokenFeed => " The site was on hold. If the score itself is wrong, so is this risk.",
            { } limit => $" The policy's {ContractJson.Name(limit)} limited the change.",
        };
        var aside = answer.Status is OutcomeStatus.SetAside ? " A governor has set this case's period aside, so it is not learned." : "";
        return $"The risk is {Shown(answer.Risk)}. {source}{limited}{aside}";
    }

    private static JsonObject Extension(string name, string type, JsonNode value) =>
        new() { ["url"] = $"{Urn}:fhir:{name}", [type] = value };

    public static JsonObject Quantity(double risk) =>
        new()
        {
            ["value"] = Percent(risk),
            ["unit"] = "%",
            ["system"] = "http://unitsofmeasure.org",
            ["code"] = "%",
        };

    /// <summary>
    /// R4 defines a prediction's probability as a percentage. Twelve places keep it within the 18 digits that FHIR readers must hold.
    /// </summary>
    private static decimal Percent(double risk) => (decimal)Math.Round(100 * risk, 12);
}
