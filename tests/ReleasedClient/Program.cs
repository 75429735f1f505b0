using System.Text.Json;
using System.Text.Json.Serialization;
using RevisionGrid;

// A service written against release 0.1.0. It makes every grain call of that release, and prints the answers as JSON, by method.
var (gateway, certificates, tenantName, adminKey) = (args[0], args[1], args[2], args[3]);
Dictionary<string, object?> answers = [];

await using var grid = await Connect(adminKey);
var (tenant, model, site) = (grid.Tenant, grid.Model("sepsis"), grid.Site("sepsis", "North"));

var spec = new ModelSpec { Thresholds = [0.2], Variables = [new() { Name = "sex", Levels = ["f", "m"] }] };
await Keep("ITenantGrain.DefineModel", tenant.DefineModel("sepsis", spec));
await Keep("ISiteGrain.Predict", site.Predict(Case(0)));
await Keep("ISiteGrain.PredictMany", site.PredictMany([.. Enumerable.Range(1, 20).Select(Case), Case(0) with { Score = 0.9 }]));
await Keep("ISiteGrain.Update", site.Update(new() { Id = "c0", Outcome = 0 }));
await Keep(
    "ISiteGrain.UpdateMany",
    site.UpdateMany([.. Enumerable.Range(1, 20).Select(i => new OutcomeRequest { Id = $"c{i}", Outcome = 1 })])
);
await Keep(
    "ISiteGrain.Correct",
    site.Correct(
        new()
        {
            Id = "c0",
            Outcome = 1,
            Reason = "Mistyped",
        }
    )
);
await Keep("ISiteGrain.PreviewMode", site.PreviewMode(SiteMode.Shadow, null));
await Keep(
    "ISiteGrain.ChangeMode",
    site.ChangeMode(
        new()
        {
            Mode = SiteMode.Frozen,
            Revision = 1,
            Reason = "Roll back",
        }
    )
);
await Keep("IModelGrain.ChangePolicy", model.ChangePolicy(new() { SecondPerson = true, MaxLogOddsShift = 2 }, "Two people"));
var proposed = await Keep("IModelGrain.ChangeMode", model.ChangeMode(new() { Mode = SiteMode.Shadow, Reason = "Doubt" }));

var governorKey = await Keep("ITenantGrain.CreateKey", tenant.CreateKey(new() { Role = Role.Governor, Name = "Chair" }));
await using (var governor = await Connect(governorKey.Key))
{
    await Keep("ITenantGrain.Decide", governor.Tenant.Decide(proposed.Proposal!.Value, new() { Approve = true, Reason = "Agreed" }));
}

var alert = (await tenant.GetAlerts(new())).Items.First(item => item.Kind is AlertKind.UnderPrediction);
await Keep("ITenantGrain.Acknowledge", tenant.Acknowledge(alert.Id, "Seen"));
await tenant.RevokeKey(governorKey.Details.Id);
answers["ITenantGrain.RevokeKey"] = null;
await Keep("ITenantGrain.CreateWebhook", tenant.CreateWebhook("http://127.0.0.1:9/kept"));
await tenant.DeleteWebhook((await tenant.CreateWebhook("http://127.0.0.1:9/deleted")).Id);
answers["ITenantGrain.DeleteWebhook"] = null;

await Keep("ISiteGrain.GetStatus", site.GetStatus());
await Keep("ISiteGrain.GetHistory", site.GetHistory(null, 100));
await Keep("ISiteGrain.GetCase", site.GetCase("c0"));
await Keep("ISiteGrain.GetCases", site.GetCases(null));
await Keep("IModelGrain.GetSpec", model.GetSpec());
await Keep("IModelGrain.GetDetails", model.GetDetails());
await Keep("IModelGrain.GetMetrics", model.GetMetrics(new()));
await Keep("IModelGrain.GetPolicies", model.GetPolicies());
await Keep("IModelGrain.Verify", model.Verify());
await Keep("ITenantGrain.GetModels", tenant.GetModels());
await Keep("ITenantGrain.GetAlerts", tenant.GetAlerts(new()));
await Keep("ITenantGrain.GetProposals", tenant.GetProposals(new()));
await Keep("ITenantGrain.GetKeys", tenant.GetKeys());
await Keep("ITenantGrain.GetWebhooks", tenant.GetWebhooks());
await Keep("ITenantGrain.GetAudit", tenant.GetAudit(new()));

Type[] grains = [typeof(ITenantGrain), typeof(IModelGrain), typeof(ISiteGrain)];
var uncalled = grains.SelectMany(grain => grain.GetMethods().Select(method => $"{grain.Name}.{method.Name}")).Except(answers.Keys).ToList();
answers["uncalled"] = uncalled;
try
{
    await site.GetCase("unknown");
}
catch (RevisionGridException refusal)
{
    answers["refusal"] = $"{refusal.Kind} {refusal.Field}";
}

var json = new JsonSerializerOptions(JsonSerializerDefaults.Web)
{
    Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
};
Console.WriteLine(JsonSerializer.Serialize(answers, json));

Task<GridClient> Connect(string key) =>
    GridClient.Connect(
        new()
        {
            Gateways = [gateway],
            Certificates = certificates,
            Tenant = tenantName,
            Key = key,
        }
    );

static PredictionRequest Case(int number) =>
    new()
    {
        Site = "North",
        Id = $"c{number}",
        Score = 0.02,
        Values = new Dictionary<string, CaseValue> { ["sex"] = "f" },
    };

async Task<T> Keep<T>(string method, Task<T> call)
{
    answers[method] = await call;
    return await call;
}
