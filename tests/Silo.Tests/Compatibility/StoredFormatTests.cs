using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Compatibility;

/// <summary>
/// Each archive in Databases holds a database of simulated cases that a release wrote, and the answers that it gave from it.
/// Never replace one. After a change of format, run with RECORD=1 to add one for the new version.
/// </summary>
public class StoredFormatTests
{
    private const string Model = "models/sepsis";
    private const string AnswersFile = "answers.json";

    private static readonly string Folder = Repository.PathOf("tests/Silo.Tests/Compatibility/Databases");
    private static readonly string Current = $"{typeof(Database).Assembly.GetName().Version!.ToString(3)}.zip";

    private static readonly string[] Reads =
    [
        "models", Model, $"{Model}/metrics", $"{Model}/metrics?subgroup=sex=f", $"{Model}/policies", $"{Model}/sites/north", $"{Model}/sites/north/history",
        $"{Model}/sites/north/cases/c1-5", $"{Model}/sites/south", $"{Model}/sites/south/cases/c3-9", "models/batched/sites/north", "alerts", "proposals", "audit", "keys", "webhooks",
    ];

    public static TheoryData<string> Archives => [.. Directory.GetFiles(Folder, "*.zip").Select(path => Path.GetFileName(path))];

    [Fact]
    public async Task ThisVersionHasAnArchive()
    {
        if (!File.Exists(Path.Combine(Folder, Current)) && Environment.GetEnvironmentVariable("RECORD") == "1")
        {
            await Record();
        }

        Assert.True(File.Exists(Path.Combine(Folder, Current)), "Run this test with RECORD=1, and commit the archive.");
    }

    [Theory]
    [MemberData(nameof(Archives))]
    public async Task OpensWholeAndCarriesOn(string archive)
    {
        await using var silo = new TestSilo();
        await ZipFile.ExtractToDirectoryAsync(Path.Combine(Folder, archive), silo.Folder);
        var recorded = JsonElement.Parse(await File.ReadAllTextAsync(Path.Combine(silo.Folder, AnswersFile)));
        await silo.Start();
        var api = new ApiClient(() => silo.Url, recorded.GetProperty("key").GetString());

        foreach (var answer in recorded.GetProperty("answers").EnumerateObject())
        {
            AssertKept(answer.Value, (await api.Get(answer.Name)).As<JsonElement>(), answer.Name);
        }

        var before = await api.Get<SiteStatus>($"{Model}/sites/north");
        Assert.True(before.Held > 0);
        await api.Feed(Model, SimulatedCases.Make(9, 10));
        await api.Post<OutcomeReceipt>($"{Model}/corrections", new { site = "north", id = "c1-6", outcome = (int?)null, reason = "Wrong patient" });
        silo.Clock.Advance(TimeSpan.FromDays(11));
        Assert.Equal(before.Learned + before.Held + 10 - 1, (await api.Get<SiteStatus>($"{Model}/sites/north")).Learned);
        await api.AssertVerifies(Model);
        await api.AssertVerifies("models/batched");
    }

    // A later version may add fields, and another processor may differ in the last bits.
    private static void AssertKept(JsonElement recorded, JsonElement now, string path)
    {
        Assert.True(recorded.ValueKind == now.ValueKind, $"{path} was {recorded} and is {now}.");
        switch (recorded.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(recorded.EnumerateObject(), member => AssertKept(member.Value, now.GetProperty(member.Name), $"{path}.{member.Name}"));
                break;
            case JsonValueKind.Array:
                Assert.True(recorded.GetArrayLength() == now.GetArrayLength(), $"{path} has another length.");
                Assert.All(recorded.EnumerateArray().Zip(now.EnumerateArray()), pair => AssertKept(pair.First, pair.Second, path));
                break;
            default:
                Assert.True(
                    recorded.ValueKind is JsonValueKind.Number ? Math.Abs(recorded.GetDouble() - now.GetDouble()) < 1e-7 : recorded.ToString() == now.ToString(),
                    $"{path} was {recorded} and is {now}.");
                break;
        }
    }

    // Every kind of journal entry, a snapshot with a tail after it, and a row in each table.
    private static async Task Record()
    {
        await using var silo = new TestSilo();
        await silo.InitializeAsync();
        var (api, now) = (silo.Admin, silo.Clock.GetUtcNow());
        List<SimulatedCase> Cases(int seed, int count, string site, int daysAgo) => [.. SimulatedCases.Make(seed, count, shift: 2, site).Select((item, i) => item with
        {
            Time = now.AddDays(-daysAgo).AddMinutes(i),
            Values = new Dictionary<string, CaseValue> { ["age"] = i % 9 == 0 ? default(CaseValue) : 50.0 + (i % 40), ["sex"] = i % 2 == 0 ? "f" : i % 11 == 0 ? "x" : "m" },
        })];

        await api.Put(Model, """{"outcomeWindowDays": 10, "thresholds": [0.2], "variables": [{"name": "age", "center": 60, "scale": 15}, {"name": "sex", "levels": ["f", "m"]}]}""");
        await api.Put("models/batched", """{"method": "marblr", "batchSize": 7}""");
        await api.Feed("models/batched", SimulatedCases.Make(7, 60));
        var history = Cases(1, 120, "north", 90).Concat(Cases(2, 40, "south", 60)).Select(item => new { item.Site, item.Id, item.Score, item.Time, item.Values, item.Outcome });
        await api.Post<ImportProgress>($"{Model}/imports", new { fingerprint = "history", offset = 0, last = true, cases = history });
        await api.Put($"{Model}/policy", new { maxLogOddsShift = 1.5, reason = "Bound it" });
        await api.Post<ChangeResult>($"{Model}/sites/south/mode", new { mode = "frozen", revision = 1, reason = "Roll back" });
        await api.Feed(Model, Cases(3, 60, "south", 30));
        await api.Post<OutcomeReceipt>($"{Model}/corrections", new { site = "north", id = "c1-5", outcome = (int?)null, reason = "Wrong patient" });
        await silo.Restart();
        await api.Feed(Model, Cases(4, 8, "north", 2));
        await api.Post<CreatedWebhook>("webhooks", new { url = "http://127.0.0.1:9/never-called" });
        await api.Put($"{Model}/policy", new { secondPerson = true, quietAfterDays = 100, reason = "Two people" });
        await api.Post<ChangeResult>($"{Model}/mode", new { mode = "shadow", reason = "Doubt" });

        var answers = new JsonObject();
        foreach (var path in Reads)
        {
            answers[path] = (await api.Get(path)).As<JsonNode>();
        }

        await silo.Stop();
        await File.WriteAllTextAsync(Path.Combine(silo.Folder, AnswersFile), new JsonObject { ["key"] = api.Key, ["answers"] = answers }.ToJsonString());
        await using var archive = await ZipFile.OpenAsync(Path.Combine(Folder, Current), ZipArchiveMode.Create);
        foreach (var file in Directory.GetFiles(silo.Folder, $"{SqliteDatabase.FileName}*").Append(Path.Combine(silo.Folder, AnswersFile)))
        {
            await archive.CreateEntryFromFileAsync(file, Path.GetFileName(file), CompressionLevel.SmallestSize);
        }
    }
}
