using System.CommandLine;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Bench.Speed;

[Alias("RevisionGrid.Bench.IEchoGrain")]
internal interface IEchoGrain : IGrainWithStringKey
{
    [Alias("Echo")]
    Task<double> Echo(double score);
}

internal sealed class EchoGrain : Grain, IEchoGrain
{
    public Task<double> Echo(double score) => Task.FromResult(score);
}

/// <summary>
/// The baseline for predictions: the same request goes by HTTP to a grain for its site and back, with no key, work or storage.
/// </summary>
internal static class EchoHost
{
    public static Command Create()
    {
        var command = new Command("echo-host") { Hidden = true };
        command.SetAction(
            async (_, stop) =>
            {
                var builder = WebApplication.CreateBuilder();
                builder.Logging.ClearProviders();
                builder.WebHost.UseUrls("http://127.0.0.1:0");
                builder.UseOrleans(silo => silo.UseLocalhostClustering(SiloHost.FreePort(), gatewayPort: 0));
                await using var app = builder.Build();
                app.MapPost("/api/v1/models/{model}/predictions", async (Request request, IGrainFactory grains) =>
                    request with
                    {
                        Score = await grains.GetGrain<IEchoGrain>(request.Site).Echo(request.Score),
                    }
                );
                await app.StartAsync(stop);
                Console.WriteLine(app.Urls.First());
                await app.WaitForShutdownAsync(stop);
            }
        );
        return command;
    }

    public static Task<ListeningProcess> Start() => ListeningProcess.Start([typeof(EchoHost).Assembly.Location, "echo-host"]);

    private sealed record Request(string Site, string Id, double Score);
}
