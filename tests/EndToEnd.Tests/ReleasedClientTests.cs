using System.Text.Json;

namespace RevisionGrid.EndToEnd.Tests;

/// <summary>Runs tests/ReleasedClient, which holds the first release's contract as it was compiled, against today's silo.</summary>
public sealed class ReleasedClientTests
{
    private const string Model = "models/sepsis";

    private static readonly Dictionary<string, string> RouteOfCall = new()
    {
        ["ISiteGrain.GetStatus"] = $"{Model}/sites/north",
        ["ISiteGrain.GetHistory"] = $"{Model}/sites/north/history",
        ["ISiteGrain.GetCase"] = $"{Model}/sites/north/cases/c0",
        ["IModelGrain.GetDetails"] = Model,
        ["IModelGrain.GetMetrics"] = $"{Model}/metrics",
        ["ITenantGrain.GetAlerts"] = "alerts",
        ["ITenantGrain.GetProposals"] = "proposals",
        ["ITenantGrain.GetAudit"] = "audit",
    };

    [Fact]
    public async Task EveryGrainCallOfTheFirstReleaseGetsWhatTheApiGives()
    {
        using var folder = new TemporaryFolder();
        var (data, tls, gateway) = (Path.Combine(folder.Path, "data"), Path.Combine(folder.Path, "tls"), Ports.Free());
        await SiloProcess.Run("certificates", "--out", tls, "--client", "old");
        var key = (await SiloProcess.Run("keys", "create", "--tenant", "example", "--role", "admin", "--data", data)).Output;
        await using var silo = await SiloProcess.Serve(
            "--data",
            data,
            "--gateway-port",
            $"{gateway}",
            "--certificates",
            $"{tls}/silo",
            "--webhook-host",
            "127.0.0.1"
        );

        var buildFolder = Path.GetRelativePath(Repository.PathOf("tests/EndToEnd.Tests"), AppContext.BaseDirectory);
        var program = Repository.PathOf(Path.Combine("tests/ReleasedClient", buildFolder, "ReleasedClient.dll"));
        await using var client = new SiloProcess([$"127.0.0.1:{gateway}", $"{tls}/clients/old", "example", key], program: program);
        Assert.True(await client.Exit() == 0, client.Errors);

        var answers = JsonElement.Parse(client.Output);
        Assert.Empty(answers.GetProperty("uncalled").EnumerateArray());
        Assert.Equal("NotFound id", answers.GetProperty("refusal").GetString());
        Assert.Equal(0.02, answers.GetProperty("ISiteGrain.Predict").GetProperty("risk").GetDouble(), 1e-9);
        Assert.Equal("conflict", answers.GetProperty("ISiteGrain.PredictMany")[20].GetProperty("error").GetProperty("kind").GetString());
        Assert.Equal("shadow", answers.GetProperty("ISiteGrain.GetStatus").GetProperty("mode").GetString());
        Assert.True(answers.GetProperty("IModelGrain.Verify").GetProperty("ok").GetBoolean());
        var api = new ApiClient(() => silo.Url, key);
        foreach (var (call, route) in RouteOfCall)
        {
            KeptAnswers.AssertKept(answers.GetProperty(call), (await api.Get(route)).As<JsonElement>(), call);
        }
    }
}
