using System.Net;
using Firely.Fhir.Validation;
using Hl7.Fhir.Model;
using Hl7.Fhir.Serialization;
using Hl7.Fhir.Specification.Source;
using Hl7.Fhir.Specification.Terminology;
using Task = System.Threading.Tasks.Task;

namespace RevisionGrid.Silo.Tests.Api;

public sealed class FhirTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Site = "A&E / \"West\"";
    private const string Id = "visit 7/é";

    private static readonly string Route = $"sites/{Uri.EscapeDataString(Site)}/cases/{Uri.EscapeDataString(Id)}/fhir";

    private static readonly Lazy<Validator> R4 = new(() =>
    {
        var definitions = new CachedResolver(ZipSource.CreateValidationSource());
        return new(definitions, new LocalTerminologyService(definitions));
    });

    [Theory]
    [InlineData(0.2, SiteMode.Live)]
    [InlineData(0.2, SiteMode.Shadow)]
    [InlineData(0.2, SiteMode.Frozen)]
    [InlineData(0, SiteMode.Live)]
    [InlineData(1, SiteMode.Shadow)]
    public async Task TheParserReadsTheServedRiskAsAPercentage(double score, SiteMode mode)
    {
        var (model, service) = (await silo.Model("""{"method": "marblr"}"""), await silo.Client(Role.Service, Site));
        await service.Post<Prediction>(
            $"{model}/predictions",
            new
            {
                site = Site,
                id = "first",
                score = 0.1,
            }
        );
        await service.Post<OutcomeReceipt>(
            $"{model}/outcomes",
            new
            {
                site = Site,
                id = "first",
                outcome = 1,
            }
        );
        await silo.Admin.Post<ChangeResult>($"{model}/sites/{Uri.EscapeDataString(Site)}/mode", new { mode, reason = "A test" });
        var served = await service.Post<Prediction>(
            $"{model}/predictions",
            new
            {
                site = Site,
                id = Id,
                score,
                time = "2026-06-01T12:30:00.5+02:00",
            }
        );

        var reply = await service.Get($"{model}/{Route}");

        var assessment = FhirJsonDeserializer.STRICT.Deserialize<RiskAssessment>(reply.Text);
        var prediction = Assert.Single(assessment.Prediction);
        var interval = prediction.GetExtensionValue<Hl7.Fhir.Model.Range>("urn:revisiongrid:fhir:interval");
        Assert.Equal(100 * served.Risk, (double)((FhirDecimal)prediction.Probability).Value, 1e-11);
        Assert.Equal(100 * served.Lower, (double)interval.Low.Value, 1e-11);
        Assert.Equal(100 * served.Upper, (double)interval.High.Value, 1e-11);
        Assert.Equal(100 * score, (double)prediction.GetExtensionValue<Quantity>("urn:revisiongrid:fhir:original").Value);
        Assert.Equal(ContractJson.Name(mode), prediction.GetExtensionValue<Code>("urn:revisiongrid:fhir:mode").Value);
        Assert.Equal(
            (ObservationStatus.Final, Id, "2026-06-01T10:30:00.5Z"),
            (assessment.Status, assessment.Subject.Identifier.Value, ((FhirDateTime)assessment.Occurrence).Value)
        );
        Assert.ThrowsAny<Exception>(() =>
            FhirJsonDeserializer.STRICT.Deserialize<RiskAssessment>(reply.Text.Replace("\"status\":\"final\",", ""))
        );

        var conformant = await Conformant(service, model);
        var report = R4.Value.Validate(conformant);
        Assert.True(report.Success && report.Warnings == 0, report.ToString());
        Assert.True(prediction.Probability.IsExactly(conformant.Prediction[0].Probability));
        Assert.True(interval.IsExactly(((Observation)conformant.Contained[0]).Value));
        conformant.Basis.Clear();
        Assert.False(R4.Value.Validate(conformant).Success);
    }

    [Fact]
    public async Task TheFirstFormKeepsItsBytesAndTheConformantOneTellsTenantsApart()
    {
        ApiClient[] tenants = [await silo.Client(Role.Admin, tenant: "one"), await silo.Client(Role.Admin, tenant: "two")];
        foreach (var tenant in tenants)
        {
            await tenant.Put("models/m", """{"method": "blr"}""");
            await tenant.Post<Prediction>(
                "models/m/predictions",
                new
                {
                    site = Site,
                    id = Id,
                    score = 0.2,
                    time = "2026-06-01",
                }
            );
        }

        var released = await File.ReadAllTextAsync(Repository.PathOf("tests/Silo.Tests/Api/fhir-0.1.0.json"));
        Assert.Equal(released, (await tenants[0].Get($"models/m/{Route}")).Text);
        var resources = await Task.WhenAll(tenants.Select(tenant => Conformant(tenant, "models/m")));
        Assert.NotEqual(resources[0].Identifier[0].System, resources[1].Identifier[0].System);
        (await tenants[0].Get($"models/m/{Route}?form=r5")).AssertRefused(HttpStatusCode.BadRequest, "form");
    }

    private static async Task<RiskAssessment> Conformant(ApiClient client, string model) =>
        FhirJsonDeserializer.STRICT.Deserialize<RiskAssessment>((await client.Get($"{model}/{Route}?form=conformant")).Text);

    [Fact]
    public async Task OnlyThoseWhoMaySeeTheAnswerGetIt()
    {
        var model = await silo.Model();
        await silo.Admin.Post<Prediction>(
            $"{model}/predictions",
            new
            {
                site = Site,
                id = Id,
                score = 0.2,
            }
        );
        async Task<HttpStatusCode> Status(Task<ApiClient> client, string route) => (await (await client).Get($"{model}/{route}")).Status;

        Assert.Equal(HttpStatusCode.OK, await Status(silo.Client(Role.Governor), Route));
        Assert.Equal(HttpStatusCode.NotFound, await Status(silo.Client(Role.Service), Route.Replace("visit", "other")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status(silo.Client(Role.Viewer), Route));
        Assert.Equal(HttpStatusCode.Forbidden, await Status(silo.Client(Role.Service, "East"), Route));
        Assert.Equal(HttpStatusCode.NotFound, await Status(silo.Client(Role.Admin, tenant: "Another"), Route));
    }
}
