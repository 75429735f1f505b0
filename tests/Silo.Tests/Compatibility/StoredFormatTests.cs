using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dapper;
using Npgsql;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Tests.Grains;

namespace RevisionGrid.Silo.Tests.Compatibility;

/// <summary>
/// Each archive in Databases holds a database of simulated cases that a release wrote, and the answers that it gave from it.
/// Never replace one. After a change of format, run with RECORD=1 to add one for the new version.
/// </summary>
public class StoredFormatTests
{
    private const string Model = "models/sepsis";
    private const string Changed = "models/changed";
    private const string AnswersFile = "answers.json";
    private const string DumpFile = "dump.sql";
    private const string OnPostgres = "-postgres";

    private static readonly string Folder = Repository.PathOf("tests/Silo.Tests/Compatibility/Databases");
    private static readonly string Version = typeof(Database).Assembly.GetName().Version!.ToString(3);

    private static readonly string[] Reads =
    [
        "models",
        Model,
        $"{Model}/metrics",
        $"{Model}/metrics?subgroup=sex=f",
        $"{Model}/policies",
        $"{Model}/sites/north",
        $"{Model}/sites/north/history",
        $"{Model}/sites/north/cases/c1-5",
        $"{Model}/sites/south",
        $"{Model}/sites/south/cases/c3-9",
        "models/batched/sites/north",
        Changed,
        $"{Changed}/metrics",
        $"{Changed}/versions",
        $"{Changed}/ward",
        $"{Changed}/sites/north/episodes/stay-29",
        "alerts",
        "proposals",
        "audit",
        "keys",
        "webhooks",
    ];

    public static TheoryData<string> Archives => [.. Directory.GetFiles(Folder, "*.zip").Select(path => Path.GetFileName(path))];

    [Theory]
    [InlineData("")]
    [InlineData(OnPostgres)]
    public async Task ThisVersionHasAnArchive(string kind)
    {
        var archive = $"{Version}{kind}.zip";
        if (!File.Exists(Path.Combine(Folder, archive)) && Environment.GetEnvironmentVariable("RECORD") == "1")
        {
            await Record(archive);
        }

        Assert.True(File.Exists(Path.Combine(Folder, archive)), "Run this test with RECORD=1, and commit the archive.");
    }

    [Theory]
    [MemberData(nameof(Archives))]
    public async Task OpensWholeAndCarriesOn(string archive)
    {
        await using var silo = await Unpack(archive);
        var recorded = JsonElement.Parse(await File.ReadAllTextAsync(Path.Combine(silo.Folder, AnswersFile)));
        await silo.Start();
        var api = new ApiClient(() => silo.Url, recorded.GetProperty("key").GetString());

        // The audit goes first, since looking at a case adds to it.
        foreach (var answer in recorded.GetProperty("answers").EnumerateObject().OrderBy(answer => answer.Name != "audit"))
        {
            KeptAnswers.AssertKept(answer.Value, (await api.Get(answer.Name)).As<JsonElement>(), answer.Name);
        }

        var before = await api.Get<SiteStatus>($"{Model}/sites/north");
        Assert.True(before.Held > 0);
        await api.Feed(Model, SimulatedCases.Make(9, 10));
        await api.Post<OutcomeReceipt>(
            $"{Model}/corrections",
            new
            {
                site = "north",
                id = "c1-6",
                outcome = (int?)null,
                reason = "Wrong patient",
            }
        );
        silo.Clock.Advance(TimeSpan.FromDays(11));
        Assert.Equal(before.Learned + before.Held + 10 - 1, (await api.Get<SiteStatus>($"{Model}/sites/north")).Learned);
        foreach (var model in recorded.GetProperty("answers").GetProperty("models").EnumerateArray())
        {
            await api.AssertVerifies($"models/{model.GetProperty("model")}");
        }
    }

    /// <summary>A silo, not yet started, on a copy of the archive's database.</summary>
    internal static async Task<TestSilo> Unpack(string archive)
    {
        var silo = SiloFor(archive);
        await ZipFile.ExtractToDirectoryAsync(Path.Combine(Folder, archive), silo.Folder);
        if (silo.Database is not null)
        {
            await using var connection = new NpgsqlConnection($"{silo.Database};Pooling=false");
            await connection.ExecuteAsync(await File.ReadAllTextAsync(Path.Combine(silo.Folder, DumpFile)));
        }

        return silo;
    }

    private static TestSilo SiloFor(string archive) => new() { Database = archive.Contains(OnPostgres) ? Postgres.NewDatabase() : null };

    // Every kind of journal entry, a snapshot with a tail after it, and a row in each table.
    private static async Task Record(string name)
    {
        await using var silo = SiloFor(name);
        await silo.InitializeAsync();
        var (api, now) = (silo.Admin, silo.Clock.GetUtcNow());
        List<SimulatedCase> Cases(int seed, int count, string site, int daysAgo) =>
            [
                .. SimulatedCases
                    .Make(seed, count, shift: 2, site)
                    .Select(
                        (item, i) =>
                            item with
                            {
                                Time = now.AddDays(-daysAgo).AddMinutes(i),
                                Values = new Dictionary<string, CaseValue>
                                {
                                    ["age"] = i % 9 == 0 ? default(CaseValue) : 50.0 + (i % 40),
                                    ["sex"] =
                                        i % 2 == 0 ? "f"
                                        : i % 11 == 0 ? "x"
                                        : "m",
                                },
                            }
                    ),
            ];

        await api.Put(
            Model,
            """{"outcomeWindowDays": 10, "thresholds": [0.2], "variables": [{"name": "age", "center": 60, "scale": 15}, {"name": "sex", "levels": ["f", "m"]}]}"""
        );
        await api.Put("models/batched", """{"method": "marblr", "batchSize": 7}""");
        await api.Feed("models/batched", SimulatedCases.Make(7, 60));
        var history = Cases(1, 120, "north", 90)
            .Concat(Cases(2, 40, "south", 60))
            .Select(item => new
            {
                item.Site,
                item.Id,
                item.Score,
                item.Time,
                item.Values,
                item.Outcome,
            });
        await api.Post<ImportProgress>(
            $"{Model}/imports",
            new
            {
                fingerprint = "history",
                offset = 0,
                last = true,
                cases = history,
            }
        );
        await api.Put($"{Model}/policy", new { maxLogOddsShift = 1.5, reason = "Bound it" });
        await api.Post<ChangeResult>(
            $"{Model}/sites/south/mode",
            new
            {
                mode = "frozen",
                revision = 1,
                reason = "Roll back",
            }
        );
        await api.Feed(Model, Cases(3, 60, "south", 30));
        await api.Post<OutcomeReceipt>(
            $"{Model}/corrections",
            new
            {
                site = "north",
                id = "c1-5",
                outcome = (int?)null,
                reason = "Wrong patient",
            }
        );
        await LiveThroughChanges(silo);
        await silo.Restart();
        await api.Feed(Model, Cases(4, 8, "north", 2));
        await api.Post<CreatedWebhook>("webhooks", new { url = "http://127.0.0.1:9/never-called" });
        await api.Put(
            $"{Model}/policy",
            new
            {
                secondPerson = true,
                quietAfterDays = 100,
                reason = "Two people",
            }
        );
        await api.Post<ChangeResult>($"{Model}/mode", new { mode = "shadow", reason = "Doubt" });

        var answers = new JsonObject();
        foreach (var path in Reads)
        {
            answers[path] = (await api.Get(path)).As<JsonNode>();
        }

        await silo.Stop();
        await File.WriteAllTextAsync(
            Path.Combine(silo.Folder, AnswersFile),
            new JsonObject { ["key"] = api.Key, ["answers"] = answers }.ToJsonString()
        );
        await using var archive = await ZipFile.OpenAsync(Path.Combine(Folder, name), ZipArchiveMode.Create);
        var stored = silo.Database is null ? Directory.GetFiles(silo.Folder, $"{SqliteDatabase.FileName}*") : [await Dump(silo)];
        foreach (var file in stored.Append(Path.Combine(silo.Folder, AnswersFile)))
        {
            await archive.CreateEntryFromFileAsync(file, Path.GetFileName(file), CompressionLevel.SmallestSize);
        }
    }

    // Stays and events, the tide, two versions, a period set aside, an alias, and cases that were voided, erased and expired.
    private static async Task LiveThroughChanges(TestSilo silo)
    {
        const string Terms = """ "episodes": {"horizonHours": 2}, "outcomeWindowDays": 1, "assumeNoEvent": true, "thresholds": [0.2] """;
        var (api, now, reason) = (silo.Admin, silo.Clock.GetUtcNow(), "For the record");
        await api.Put(Changed, $$"""{ {{Terms}} }""");
        foreach (var site in (string[])["north", "south", "nroth"])
        {
            var stays = Enumerable.Range(0, 30).Select(i => (Episode: $"stay-{i}", Start: now.AddDays((5 * i) - 150))).ToList();
            var events = stays
                .Where((_, i) => i % 4 == 1)
                .Select(stay => new
                {
                    site,
                    episode = stay.Episode,
                    time = stay.Start.AddHours(3.5),
                });
            await api.Post<EventReceipt[]>($"{Changed}/events", events);
            var scores =
                from stay in stays
                from hour in Enumerable.Range(0, 5)
                select new
                {
                    site,
                    id = $"{stay.Episode}-{hour}",
                    episode = stay.Episode,
                    time = stay.Start.AddHours(hour),
                    score = 0.1 + (0.04 * hour),
                };
            await api.Post<Prediction[]>($"{Changed}/predictions", scores);
        }

        await api.Apply(
            $"{Changed}/versions",
            $$"""{"spec": {"method": "hierarchical", {{Terms}} }, "start": "relearn", "reason": "{{reason}}"}"""
        );
        await api.Settled(Changed);
        await api.Apply($"{Changed}/sites/nroth/retire", new { reason });
        await api.Apply($"{Changed}/sites/north/aliases", new { name = "nroth", reason });
        await api.Apply(
            $"{Changed}/sites/south/set-aside",
            new
            {
                from = now.AddDays(-30),
                to = now.AddDays(-20),
                reason,
            }
        );
        await api.Apply($"{Changed}/sites/north/cases/stay-28-0/void", new { reason });
        await api.Apply(
            $"{Changed}/erasures",
            new
            {
                site = "north",
                episode = "stay-25",
                reason,
            }
        );
        await api.Put($"{Changed}/policy", new { retentionDays = 100, reason });
        await Eventually.Get(() => api.Audited(Changed, "cases.expired"), entries => entries.Count == 3);
        await api.Post<Prediction>(
            $"{Changed}/predictions",
            new
            {
                site = "nroth",
                id = "last",
                episode = "stay-30",
                score = 0.2,
            }
        );
    }

    // Plain statements, so that any later PostgreSQL loads them without psql. The list of silos would name the machine.
    private static async Task<string> Dump(TestSilo silo)
    {
        var (file, database) = (Path.Combine(silo.Folder, DumpFile), new NpgsqlConnectionStringBuilder(silo.Database).Database!);
        Postgres.Shared.RunClient("pg_dump", "--inserts", "--no-owner", "--exclude-table-data", "silos", "--file", file, database);
        await File.WriteAllLinesAsync(file, (await File.ReadAllLinesAsync(file)).Where(line => !line.StartsWith('\\')));
        return file;
    }
}
