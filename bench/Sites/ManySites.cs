using System.Diagnostics;
using System.Text;
using Dapper;
using RevisionGrid.Bench.Speed;
using RevisionGrid.EndToEnd.Tests;
using RevisionGrid.EndToEnd.Tests.Cluster;
using RevisionGrid.Grains;

namespace RevisionGrid.Bench.Sites;

/// <summary>One silo on a PostgreSQL of its own, which syncs its commits.</summary>
internal sealed class ManySites(LocalCluster cluster, Bystander bystander, int sites)
{
    private const int CasesPerSite = 3;
    private const string Model = "many";
    private const string OfModel = $"from sites where model = (select id from models where model_key = '{Model}')";

    private readonly Table table = new(
        $"{sites} sites of {CasesPerSite} simulated cases each, while another tenant predicts",
        "work",
        "sites done at the kill",
        "seconds, with the restart",
        "the other tenant's answers",
        "median, ms",
        "99th percentile, ms",
        "slowest, ms",
        "its first after the restart, ms",
        "log, KB"
    );

    /// <param name="logs">A file for the silo's log.</param>
    public static async Task<Table> Run(int sites, string? logs)
    {
        using var server = new PostgresServer(durable: true);
        await using var cluster = new LocalCluster(server.CreateDatabase()) { RoundSeconds = 10 };
        await cluster.Begin(silos: 1);
        var key = await new KeyStore(cluster.Database, new()).Create("Other Health", new() { Role = Role.Admin }, "bench");
        var bystander = new Bystander(new(() => cluster.Url(0), key.Key));
        await bystander.Define();
        await bystander.Predict();

        var run = new ManySites(cluster, bystander, sites);
        try
        {
            await run.Idle();
            await run.Import();
            await run.ChangeMode();
            return run.table;
        }
        finally
        {
            await (logs is null ? Task.CompletedTask : File.WriteAllTextAsync(logs, cluster.Logs));
        }
    }

    private async Task Idle()
    {
        var clock = Stopwatch.StartNew();
        Add("none", "", clock, await bystander.During(() => Task.Delay(TimeSpan.FromSeconds(15))), "", 0);
    }

    private async Task Import()
    {
        using var folder = new TemporaryFolder();
        var (file, random) = (Path.Combine(folder.Path, "cases.csv"), new Random(1));
        var rows = Enumerable
            .Range(0, sites * CasesPerSite)
            .Select(i => $"Hospital {i % sites},c{i},2025-01-{1 + (i / sites):D2},0.{random.Next(10, 50)},{random.Next(4) / 3}");
        await File.WriteAllLinesAsync(file, rows.Prepend("site,id,time,score,outcome"));

        string[] arguments = ["import", file, "--model", Model, "--url", cluster.Url(0), "--key", cluster.Key, "--retry-seconds", "600"];
        await using var import = new SiloProcess(arguments);
        async Task<long> Created()
        {
            Assert.False(import.HasExited, $"The import ended before the kill. {import.Errors}");
            return await Number($"select count(*) {OfModel}");
        }

        await WithKill("import", Created, () => Task.FromResult(import.HasExited));
        Assert.True(await import.Exit() == 0, import.Errors);
        Assert.Equal(sites * CasesPerSite, await Number($"select count(*) from cases where site in (select id {OfModel})"));
    }

    private async Task ChangeMode()
    {
        Task<long> Changed() => Number("select count(*) from mode_changes");

        // The call is not repeated: what the kill interrupts, the silo must finish by itself.
        _ = cluster.Api(0).Post($"models/{Model}/mode", new ModeChange { Mode = SiteMode.Shadow, Reason = "A measurement." });
        await WithKill("mode change", Changed, async () => await Number("select count(*) from mode_orders") == 0);
        Assert.Equal(
            (sites, sites),
            (await Changed(), await Number("select count(distinct site) from mode_changes where mode = 'shadow'"))
        );
        var details = await cluster.Api(0).Get<ModelDetails>($"models/{Model}");
        Assert.Equal(sites, details.Sites.Count(site => site is { Mode: SiteMode.Shadow, Cases: CasesPerSite, Outcomes: CasesPerSite }));
    }

    /// <summary>Kills the silo once a third of the sites are done. With one silo, nobody is answered until it is back.</summary>
    private async Task WithKill(string work, Func<Task<long>> sitesDone, Func<Task<bool>> isFinished)
    {
        var (clock, logged) = (Stopwatch.StartNew(), LogBytes());
        var seconds = await bystander.During(() => Until(async () => await sitesDone() >= sites / 3));
        await cluster[0].Kill();
        var done = await sitesDone();
        Assert.True(done < sites, $"The {work} finished before the kill. Use more sites.");
        await Console.Error.WriteLineAsync($"{clock.Elapsed:mm\\:ss} Killed the silo during the {work}, with {done} sites done.");
        await cluster.Start(0);
        var first = await bystander.Predict();
        seconds.AddRange(await bystander.During(() => Until(isFinished)));
        Add(work, (int)done, clock, seconds, 1000 * first, LogBytes() - logged);
        await Console.Error.WriteLineAsync($"{clock.Elapsed:mm\\:ss} The {work} finished. The slowest answer took {seconds[^1]:N2} s.");
    }

    private static async Task Until(Func<Task<bool>> holds)
    {
        while (!await holds())
        {
            await Task.Delay(250);
        }
    }

    private void Add(string work, object done, Stopwatch clock, List<double> seconds, object first, int logBytes)
    {
        seconds.Sort();
        double Milliseconds(double share) => 1000 * seconds[(int)(share * (seconds.Count - 1))];
        table.Add(
            work,
            done,
            clock.Elapsed.TotalSeconds,
            seconds.Count,
            Milliseconds(0.5),
            Milliseconds(0.99),
            Milliseconds(1),
            first,
            logBytes / 1e3
        );
    }

    private int LogBytes() => Encoding.UTF8.GetByteCount(cluster.Logs);

    private Task<long> Number(string sql) => cluster.Database.Read(connection => connection.ExecuteScalarAsync<long>(sql));
}
