using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace RevisionGrid.EndToEnd.Tests.Cluster;

/// <summary>The steps of docs/grains.md, against an embedded silo that reports to a collector.</summary>
public sealed class SampleServiceTests
{
    [Fact]
    public async Task TheSampleCallsTheGrainsAndNoTelemetryNamesACase()
    {
        const string Id = "visit-4711";
        using var folder = new TemporaryFolder();
        var exported = new ConcurrentQueue<string>();
        await using var collector = await Collector(exported);
        var (data, tls, gateway, metrics) = (
            Path.Combine(folder.Path, "data"),
            Path.Combine(folder.Path, "tls"),
            Ports.Free(),
            $"http://127.0.0.1:{Ports.Free()}"
        );
        await SiloProcess.Run("certificates", "--out", tls, "--client", "triage");
        var key = (await SiloProcess.Run("keys", "create", "--tenant", "example", "--role", "admin", "--data", data)).Output;
        await using var silo = new SiloProcess(
            [
                "serve",
                "--data",
                data,
                "--urls",
                "http://127.0.0.1:0",
                "--gateway-port",
                $"{gateway}",
                "--certificates",
                $"{tls}/silo",
                "--metrics-url",
                metrics,
                "--log-level",
                "information",
            ],
            new Dictionary<string, string>
            {
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.First(),
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            }
        );
        await silo.WaitForUrl();
        var api = new ApiClient(() => silo.Url, key);
        await api.Put("models/triage", "{}");

        await using var sample = new SiloProcess(
            [
                "--urls",
                "http://127.0.0.1:0",
                "--gateways",
                $"127.0.0.1:{gateway}",
                "--certificates",
                $"{tls}/clients/triage",
                "--tenant",
                "example",
            ],
            new Dictionary<string, string> { ["REVISIONGRID_KEY"] = (await api.Post<CreatedKey>("keys", new { role = "service" })).Key },
            Path.Combine(AppContext.BaseDirectory, "TriageService.dll")
        );
        await sample.WaitForUrl();
        var service = new ApiClient(() => sample.Url, null);

        var risk = (await service.Post($"/sites/North/visits/{Id}/triage?age=70")).Json.GetProperty("risk").GetDouble();
        Assert.Equal(
            "Learned",
            (await service.Post($"/sites/North/visits/{Id}/discharge?admitted=true")).Json.GetProperty("status").GetString()
        );
        Assert.True((await service.Post("/sites/North/visits/next/triage?age=70")).Json.GetProperty("risk").GetDouble() > risk);
        Assert.Equal(HttpStatusCode.BadRequest, (await service.Post($"/sites/North/visits/{Id}/triage?age=71")).Status);
        Assert.Equal(risk, (await api.Get<CaseDetails>($"models/triage/sites/north/cases/{Id}")).Risk);
        Assert.Equal(0, await sample.Stop());

        var scraped = (await new ApiClient(() => metrics, null).Get("/metrics")).Text;
        Assert.Matches("revisiongrid_cases_total\\{.*method=\"site.Predict\".*\\} 2", scraped);
        Assert.Equal(
            [HttpStatusCode.NotFound, HttpStatusCode.NotFound],
            [(await api.Get("/metrics")).Status, (await new ApiClient(() => metrics, key).Get("models")).Status]
        );
        Assert.Equal(0, await silo.Stop());
        var received = string.Concat(exported);
        Assert.All(["GET /api/v1/models/{model}/sites/{site}/cases/{id}", "site.Update", "conflict", "revisiongrid.call.duration"], name =>
            Assert.Contains(name, received)
        );
        Assert.All([Id, "rg_"], secret => Assert.DoesNotContain(secret, received + scraped + silo.Errors));
    }

    // OTLP's protocol buffers hold their text as it is.
    private static async Task<WebApplication> Collector(ConcurrentQueue<string> bodies)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore();
        var app = builder.Build();
        app.Run(async (HttpContext http) => bodies.Enqueue(await new StreamReader(http.Request.Body, Encoding.Latin1).ReadToEndAsync()));
        await app.StartAsync();
        return app;
    }
}
