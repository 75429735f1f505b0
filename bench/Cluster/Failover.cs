using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using RevisionGrid.Bench.Speed;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Bench.Cluster;

/// <summary>
/// Real silo processes on this machine, under load from connections that each send their next case as soon as the last is answered.
/// </summary>
internal sealed class Failover(ScratchSchema schema, string key) : IAsyncDisposable
{
    private const int Sites = 256;
    private const int Connections = 64;

    private readonly List<ListeningProcess> silos = [];
    private readonly Dictionary<ListeningProcess, int> gateways = [];
    private readonly DirectoryInfo certificates = Directory.CreateTempSubdirectory("revisiongrid-bench-");
    private readonly HttpClient http = new() { DefaultRequestHeaders = { Authorization = new("Bearer", key) } };

    public static async Task Run(string database, int size, int trials, TimeSpan fullLoad)
    {
        using var schema = new ScratchSchema(database);
        await using var cluster = new Failover(
            schema,
            await Server.Command(["keys", "create", "--tenant", "bench", "--role", "admin", "--database", schema.Connection])
        );
        await Server.Command(["certificates", "--out", cluster.certificates.FullName, "--client", "bench"]);
        await cluster.Grow(size);
        Console.WriteLine(await cluster.FullLoad(fullLoad));

        var table = new Table(
            $"One of {size} silos stops, {trials} trials each",
            "signal",
            "caller",
            "median seconds until all 256 sites have answered",
            "worst",
            "calls answered 503"
        );
        foreach (var (signal, grainCalls) in ((string, bool)[])[("KILL", false), ("KILL", true), ("STOP", false), ("STOP", true)])
        {
            var results = new List<(double Seconds, int Refused)>();
            for (var trial = 0; trial < trials; trial++)
            {
                await cluster.Grow(size);
                results.Add(await cluster.Trial(signal, grainCalls));
            }

            results.Sort();
            table.Add(
                signal,
                grainCalls ? "GridClient" : "HTTP",
                results[trials / 2].Seconds,
                results[^1].Seconds,
                results.Sum(result => result.Refused)
            );
        }

        Console.WriteLine(table);
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(silos.Select(silo => silo.DisposeAsync().AsTask()));
        http.Dispose();
        certificates.Delete(recursive: true);
    }

    private async Task Grow(int size)
    {
        while (silos.Count < size)
        {
            var gateway = Enumerable
                .Range(29_000 + gateways.Count, 1000)
                .First(port => Listeners.Obstacle(new(IPAddress.Loopback, port)) is null);
            silos.Add(
                await ListeningProcess.Start([
                    typeof(SiloHost).Assembly.Location,
                    "serve",
                    "--urls",
                    "http://127.0.0.1:0",
                    "--log-level",
                    "error",
                    "--database",
                    schema.Connection,
                    "--gateway-port",
                    $"{gateway}",
                    "--certificates",
                    Path.Combine(certificates.FullName, "silo"),
                ])
            );
            gateways[silos[^1]] = gateway;
        }
    }

    private async Task<string> NewModel()
    {
        var model = $"m{Guid.NewGuid():n}";
        (await http.PutAsync(new Uri(silos[0].Url, $"/api/v1/models/{model}"), new StringContent("{}"))).EnsureSuccessStatusCode();
        return model;
    }

    // Every change of a silo's status, and every vote against one, raises the membership's version.
    private async Task<Table> FullLoad(TimeSpan duration)
    {
        var (model, before, clock) = (await NewModel(), schema.Number("select version from clusters"), Stopwatch.StartNew());
        var singles = Task.WhenAll(silos.Select(silo => HttpLoad.Run(silo.Url, key, model, 1000, duration)));
        var batched = 0;
        for (; !singles.IsCompleted; batched += Limits.BatchItems)
        {
            var batch = Enumerable
                .Range(batched, Limits.BatchItems)
                .Select(i => new
                {
                    site = $"Hospital {i % 100}",
                    id = $"batch-{i}",
                    score = 0.2,
                });
            (await http.PostAsJsonAsync(new Uri(silos[0].Url, $"/api/v1/models/{model}/predictions"), batch)).EnsureSuccessStatusCode();
        }

        return new Table(
            $"Full load on {silos.Count} silos: 64 connections to each, and batches of 10,000",
            "seconds",
            "single predictions per second",
            "batched",
            "suspicions and evictions"
        ).Add(
            duration.TotalSeconds,
            (await singles).Sum(load => load.PerSecond),
            batched / clock.Elapsed.TotalSeconds,
            (int)(schema.Number("select version from clusters") - before)
        );
    }

    // A new model spreads its sites over the silos as they now are. HTTP goes to a survivor, as a load balancer would send it. A GridClient
    // has every gateway.
    private async Task<(double Seconds, int Refused)> Trial(string signal, bool grainCalls)
    {
        var (victim, model) = (silos[0], await NewModel());
        var url = new Uri(silos[^1].Url, $"/api/v1/models/{model}/predictions");
        await using var grid = grainCalls ? await Connect() : null;
        var (clock, answered, refused) = (Stopwatch.StartNew(), new double?[Sites], 0);
        var stoppedAt = double.MaxValue;
        var load = Task.WhenAll(Enumerable.Range(0, Connections).Select(Connection));
        await Task.Delay(TimeSpan.FromSeconds(4));
        await victim.Signal(signal);
        stoppedAt = clock.Elapsed.TotalSeconds;
        await load.WaitAsync(TimeSpan.FromMinutes(2));
        silos.Remove(victim);
        await victim.DisposeAsync();
        return (answered.Max()!.Value - stoppedAt, refused);

        async Task Connection(int site)
        {
            for (; answered.Contains(null); site = (site + Connections) % Sites)
            {
                var sentAt = clock.Elapsed.TotalSeconds;
                if (await Predict($"Hospital {site}", $"{Guid.NewGuid():n}") && sentAt > stoppedAt)
                {
                    answered[site] ??= clock.Elapsed.TotalSeconds;
                }
            }
        }

        async Task<bool> Predict(string site, string id)
        {
            if (grid is not null)
            {
                await grid.Site(model, site).Predict(new() { Id = id, Score = 0.2 });
                return true;
            }

            using var response = await http.PostAsJsonAsync(
                url,
                new
                {
                    site,
                    id,
                    score = 0.2,
                }
            );
            if (response.StatusCode is not HttpStatusCode.ServiceUnavailable)
            {
                return response.EnsureSuccessStatusCode().IsSuccessStatusCode;
            }

            Interlocked.Increment(ref refused);
            await Task.Delay(response.Headers.RetryAfter!.Delta!.Value);
            return false;
        }
    }

    private Task<GridClient> Connect() =>
        GridClient.Connect(
            new()
            {
                Gateways = [.. silos.Select(silo => $"127.0.0.1:{gateways[silo]}")],
                Certificates = Path.Combine(certificates.FullName, "clients", "bench"),
                Tenant = "bench",
                Key = key,
            }
        );
}
