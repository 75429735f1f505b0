using System.Diagnostics;
using System.Text.Json;
using RevisionGrid.Bench.Cluster;

namespace RevisionGrid.Bench.Speed;

/// <summary>The benchmarks of a running silo. Each checks that what it sent was stored.</summary>
internal static class ServingSpeed
{
    private const int Million = 1_000_000;
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Run = TimeSpan.FromSeconds(12);

    /// <summary>A run is longer than a round, so it includes every site storing its summaries.</summary>
    public static async Task<Table> Predictions(string? database)
    {
        var table = new Table(
            "Durable single predictions over HTTP, 64 connections",
            "server",
            "sites",
            "per second",
            "of the echo",
            "median ms",
            "p99 ms",
            "worst ms"
        );
        foreach (var sites in (int[])[1000, 1])
        {
            LoadResult echo;
            await using (var host = await EchoHost.Start())
            {
                echo = await Warmed(host.Url, "", sites);
                table.Add("bare echo", sites, echo.PerSecond, "", echo.MedianMs, echo.P99Ms, echo.WorstMs);
            }

            foreach (var connection in new[] { null, database }.Distinct())
            {
                using var schema = connection is null ? null : new ScratchSchema(connection);
                await using var server = await Server.Start(schema?.Connection);
                await server.Define("m");
                var result = await Warmed(server.Url, server.Key, sites);
                Add(connection is null ? "SQLite" : "PostgreSQL", result);
                await Expect(server, "m", cases => cases >= result.PerSecond * Run.TotalSeconds);
                if (connection is null)
                {
                    Add("SQLite, repeats (no write)", await HttpLoad.Run(server.Url, server.Key, "m", sites, Run, repeat: true));
                }
            }

            void Add(string name, LoadResult result) =>
                table.Add(name, sites, result.PerSecond, result.PerSecond / echo.PerSecond, result.MedianMs, result.P99Ms, result.WorstMs);
        }

        return table;

        static async Task<LoadResult> Warmed(Uri url, string key, int sites)
        {
            await HttpLoad.Run(url, key, "m", sites, WarmUp);
            return await HttpLoad.Run(url, key, "m", sites, Run);
        }
    }

    public static async Task<Table> Batches(string? database)
    {
        var table = new Table("1 million cases at 100 sites, in batches of 10,000", "database", "work", "seconds", "cases per second");
        foreach (var connection in new[] { null, database }.Distinct())
        {
            using var schema = connection is null ? null : new ScratchSchema(connection);
            await using var server = await Server.Start(schema?.Connection);
            await server.Define("batch");
            static object Prediction(int i) =>
                new
                {
                    site = $"Hospital {i % 100}",
                    id = $"case-{i:D8}",
                    score = (50 + (i % 301)) / 1000.0,
                };
            static object Outcome(int i) =>
                new
                {
                    site = $"Hospital {i % 100}",
                    id = $"case-{i:D8}",
                    outcome = i % 7 == 0 ? 1 : 0,
                };
            await Time("predictions, 2 connections", Post("predictions", Prediction));
            await Time("their outcomes", Post("outcomes", Outcome));
            await Expect(server, "batch", cases => cases == Million);

            var file = Path.Combine(server.Folder.FullName, "cases.csv");
            ReplaySpeed.Simulate(file, Million);
            foreach (var days in (int[])[0, 30])
            {
                await server.Define($"import{days}", $$"""{"outcomeWindowDays": {{days}}}""");
                await Time($"`import`, the whole command, {days}-day window", () => server.Import(file, $"import{days}"));
                await Expect(server, $"import{days}", cases => cases == Million);
            }

            Func<Task> Post(string route, Func<int, object> item)
            {
                var bodies = Enumerable
                    .Range(0, Million)
                    .Chunk(Limits.BatchItems)
                    .Select(chunk => JsonSerializer.SerializeToUtf8Bytes(chunk.Select(item)))
                    .ToList();
                return () =>
                    Parallel.ForEachAsync(bodies, new ParallelOptions { MaxDegreeOfParallelism = 2 }, async (body, _) =>
                        await server.Post($"models/batch/{route}", body)
                    );
            }

            async Task Time(string work, Func<Task> run)
            {
                var seconds = await Milliseconds(run) / 1000;
                table.Add(connection is null ? "SQLite" : "PostgreSQL", work, seconds, Million / seconds);
            }
        }

        return table;
    }

    public static async Task<Table> ManySites()
    {
        var table = new Table("Active sites, 25 cases and outcomes each", "method", "features", "sites", "idle MB", "peak MB", "KB a site");
        foreach (
            var (method, variables, sites) in new[]
            {
                ("auto", 0, 10_000),
                ("hierarchical", 0, 10_000),
                ("hierarchical", 10, 5000),
                ("hierarchical", 32, 2000),
            }
        )
        {
            await using var server = await Server.Start();
            var names = await server.DefineWithNumbers("m", method, variables);
            var idle = server.Megabytes;
            for (var round = 0; round < 25; round++)
            {
                var cases = Enumerable
                    .Range(0, sites)
                    .Select(i => (Site: $"Hospital {i}", Id: $"c{round}", Draw: i + (round * 37)))
                    .ToList();
                await server.Post(
                    "models/m/predictions",
                    cases.Select(one => new
                    {
                        site = one.Site,
                        id = one.Id,
                        score = (50 + (one.Draw % 301)) / 1000.0,
                        values = names.ToDictionary(name => name, _ => one.Draw % 11 / 10.0),
                    })
                );
                await server.Post(
                    "models/m/outcomes",
                    cases.Select(one => new
                    {
                        site = one.Site,
                        id = one.Id,
                        outcome = one.Draw % 7 == 0 ? 1 : 0,
                    })
                );
            }

            await Task.Delay(Run);
            var features = new Revision.RevisionModel(await server.Get<ModelSpec>("models/m/spec")).Dimension;
            table.Add(method, features, sites, idle, server.PeakMegabytes, 1000 * (server.PeakMegabytes - idle) / sites);
            await Expect(server, "m", cases => cases == 25 * sites);
        }

        return table;
    }

    public static async Task<Table> LargeSite()
    {
        var table = new Table("One site with 1 million cases and outcomes", "measure", "that site", "a new site");
        await using var server = await Server.Start();
        await Task.WhenAll(server.Define("large"), server.Define("new"));
        var memory = new List<double>();
        foreach (var chunk in Enumerable.Range(0, Million).Chunk(1000))
        {
            await server.Post(
                "models/large/predictions",
                chunk.Select(i => new
                {
                    site = "Hospital 0",
                    id = HttpLoad.ScatteredId(~i),
                    score = (50 + (i % 301)) / 1000.0,
                })
            );
            await server.Post(
                "models/large/outcomes",
                chunk.Select(i => new
                {
                    site = "Hospital 0",
                    id = HttpLoad.ScatteredId(~i),
                    outcome = i % 7 == 0 ? 1 : 0,
                })
            );
            memory.Add(server.Megabytes);
        }

        table.Add(
            "highest resident MB in each quarter of the run",
            string.Join(", ", memory.Chunk(memory.Count / 4).Select(quarter => Math.Round(quarter.Max()))),
            ""
        );
        foreach (var kill in (bool[])[true, false])
        {
            await server.Restart(kill);

            // Another site goes first, so that the time is the activation's and not the runtime's compiling.
            await Predict("new", "warm-up", kill);
            table.Add(
                $"first prediction after {(kill ? "SIGKILL" : "a clean stop")}, ms",
                await Predict("large", "Hospital 0", kill),
                await Predict("new", $"Hospital {kill}", kill)
            );
        }

        await HttpLoad.Run(server.Url, server.Key, "new", 2, WarmUp);
        await server.Define("newer");
        var (large, fresh) = (
            await HttpLoad.Run(server.Url, server.Key, "large", 1, Run / 3, 1),
            await HttpLoad.Run(server.Url, server.Key, "newer", 1, Run / 3, 1)
        );
        table.Add("median prediction, 1 connection, ms", large.MedianMs, fresh.MedianMs);
        (large, fresh) = (
            await HttpLoad.Run(server.Url, server.Key, "large", 1, Run / 3),
            await HttpLoad.Run(server.Url, server.Key, "newer", 1, Run / 3)
        );
        table.Add("predictions per second, 64 connections", large.PerSecond, fresh.PerSecond);
        await Expect(server, "large", cases => cases > Million);
        foreach (var (place, i) in new[] { ("last", Million - 1), ("first", 1) })
        {
            var correction = new
            {
                site = "Hospital 0",
                id = HttpLoad.ScatteredId(~i),
                outcome = (int?)null,
                reason = "Timed",
            };
            table.Add(
                $"correcting the {place} of the million, ms",
                await Milliseconds(() => server.Post("models/large/corrections", correction)),
                ""
            );
        }

        var erasure = new
        {
            site = "Hospital 0",
            id = HttpLoad.ScatteredId(~(Million / 2)),
            reason = "Timed",
        };
        table.Add("erasing a patient, ms", await Milliseconds(() => server.Post("models/large/erasures", erasure)), "");
        return table;

        Task<double> Predict(string model, string site, bool kill) =>
            Milliseconds(() =>
                server.Post(
                    $"models/{model}/predictions",
                    new
                    {
                        site,
                        id = $"after-{kill}",
                        score = 0.2,
                    }
                )
            );
    }

    private static async Task<double> Milliseconds(Func<Task> work)
    {
        var clock = Stopwatch.StartNew();
        await work();
        return clock.Elapsed.TotalMilliseconds;
    }

    private static async Task Expect(Server server, string model, Func<long, bool> enough)
    {
        if ((await server.Get<ModelDetails>($"models/{model}")).Sites.Sum(site => site.Cases) is var cases && !enough(cases))
        {
            throw new InvalidOperationException($"The model {model} holds {cases} cases, which is not what was sent.");
        }
    }
}
