using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dapper;
using Npgsql;

namespace RevisionGrid.EndToEnd.Tests;

/// <summary>
/// A deployment of the first release lives on for three simulated years, and is killed in the middle of each large change.
/// </summary>
public sealed class ThreeYearTests : IAsyncDisposable
{
    private const string Model = "models/sepsis";
    private const string NeverDies = "1 = 0";

    // The release wrote this id, and its outcome, into the audit when the case was corrected.
    private const string Patient = "c1-5";

    private readonly TemporaryFolder folder = new();
    private readonly int port = Ports.Free();
    private DateTimeOffset now = new(2026, 6, 16, 12, 0, 0, TimeSpan.Zero);
    private SiloProcess silo;
    private ApiClient api;
    private string database;
    private int seed = 100;

    public async ValueTask DisposeAsync()
    {
        await (silo?.DisposeAsync() ?? ValueTask.CompletedTask);
        folder.Dispose();
    }

    [Theory]
    [InlineData("0.1.0.zip")]
    [InlineData("0.1.0-postgres.zip")]
    public async Task EveryChangeSurvivesAKillAndVerifies(string archive)
    {
        await Unpack(archive);

        await Start(diesOnce: Audited("version.added"));
        await Decide((await api.Get<Page<Proposal>>("proposals?open=true")).Items.Select(proposal => proposal.Id), approve: false);
        await Decide(
            [(await api.Put($"{Model}/policy", new { reason = "One governor will do" })).As<ChangeResult>().Proposal!.Value],
            approve: true
        );
        var (spec, first) = (await api.Get<JsonNode>($"{Model}/spec"), (await Feed("north"))[0]);
        spec["variables"].AsArray().Add(JsonNode.Parse("""{"name": "lactate", "center": 2, "scale": 1}"""));
        await Survives(
            () =>
                api.Post(
                    $"{Model}/versions",
                    new
                    {
                        spec,
                        start = "relearn",
                        reason = "Add lactate",
                    }
                ),
            next: Audited("version.added", 2)
        );
        var relearned = await Eventually.Get(() => api.Get<SiteStatus>($"{Model}/sites/north"), site => site.Version == 2);
        Assert.Contains(relearned.Coefficients, coefficient => coefficient.Name == "lactate");
        Assert.Equal(1, (await api.Get<CaseDetails>($"{Model}/sites/north/cases/{first.Id}")).Version);
        await Feed("north");

        await Survives(
            () =>
                api.Post(
                    $"{Model}/versions",
                    new
                    {
                        spec,
                        start = "fresh",
                        reason = "The vendor's release 2",
                    }
                ),
            next: Audited("site.retired")
        );
        Assert.Equal(3, (await Feed("north"))[0].Version);
        await Feed("nroth");

        await Survives(
            () => api.Post($"{Model}/sites/nroth/retire", new { reason = "Misspelt" }),
            next: "exists (select 1 from cases where id = 'c9-0')"
        );
        await api.Post<ChangeResult>($"{Model}/sites/north/aliases", new { name = "nroth", reason = "Misspelt" });
        Assert.Equal("north", (await Feed("nroth"))[0].Site);

        var history = Cases(9, "west")
            .Select(item => new
            {
                item.Site,
                item.Id,
                item.Score,
                item.Time,
                item.Outcome,
            })
            .ToList();
        var import = new
        {
            fingerprint = "west",
            offset = 0,
            last = true,
            reason = "West joins",
            cases = history,
        };
        await Survives(() => api.Post($"{Model}/imports", import), next: Audited("patient.erased"));
        Assert.Equal(history.Count, (await api.Get<SiteStatus>($"{Model}/sites/west")).Cases);
        await Feed("west");
        Assert.True(await Traces.Hold(folder.Path, database, $"Case {Patient}:"));

        // The erasure is committed, so the repeat finds nobody.
        await Survives(
            () =>
                api.Post(
                    $"{Model}/erasures",
                    new
                    {
                        site = "north",
                        id = Patient,
                        reason = "Request 7",
                    }
                ),
            next: Audited("cases.expired"),
            repeatGives: 404
        );
        await Eventually.Get(() => Traces.Hold(folder.Path, database, $"ase {Patient}:"), isHeld => !isHeld);
        Assert.Equal(404, (int)(await api.Get($"{Model}/sites/north/cases/{Patient}")).Status);
        await Feed("north");
        var measured = (await api.Get<ModelMetrics>($"{Model}/metrics?to=2028-06")).Served;

        await Survives(() => api.Put($"{Model}/policy", new { retentionDays = 400, reason = "The records schedule" }), next: NeverDies);
        await Eventually.Get(() => Traces.Hold(folder.Path, database, first.Id), isHeld => !isHeld);
        Assert.Equal("north", (await Feed("north"))[0].Site);
        var kept = (await api.Get<ModelMetrics>($"{Model}/metrics?to=2028-06")).Served;
        Assert.Equal((measured.Cases, measured.Events), (kept.Cases, kept.Events));
        Assert.True((await api.AssertVerifies(Model)).Removed > 600);
        Assert.Equal(2029, now.Year);
    }

    private static string Audited(string action, int times = 1) => $"(select count(*) from audit where action = '{action}') >= {times}";

    private async Task Unpack(string archive)
    {
        database = archive.Contains("postgres") ? Postgres.NewDatabase() : null;
        await ZipFile.ExtractToDirectoryAsync(Repository.PathOf($"tests/Silo.Tests/Compatibility/Databases/{archive}"), folder.Path);
        if (database is not null)
        {
            await using var connection = new NpgsqlConnection($"{database};Pooling=false");
            await connection.ExecuteAsync(await File.ReadAllTextAsync(Path.Combine(folder.Path, "dump.sql")));
        }

        var recorded = JsonElement.Parse(await File.ReadAllTextAsync(Path.Combine(folder.Path, "answers.json")));
        api = new(() => silo.Url, recorded.GetProperty("key").GetString());
    }

    private async Task Start(string diesOnce)
    {
        var program = Path.Combine(AppContext.BaseDirectory.Replace("EndToEnd.Tests", "DoomedSilo"), "RevisionGrid.DoomedSilo.dll");
        silo = new([folder.Path, database ?? "", $"{port}", $"{now:O}", diesOnce], program: program);
        await silo.WaitForUrl();
        await api.AssertVerifies(Model);
    }

    /// <summary>The silo dies during the change. Half a year later it starts again, and the sender repeats what was not answered.</summary>
    private async Task Survives(Func<Task<Reply>> change, string next, int? repeatGives = null)
    {
        await Assert.ThrowsAsync<HttpRequestException>(change);
        Assert.Equal(137, await silo.Exit());
        await silo.DisposeAsync();

        now = now.AddMonths(6);
        await Start(next);
        var repeat = await change();
        Assert.True((int)repeat.Status == (repeatGives ?? 200), repeat.Text);
        await api.AssertVerifies(Model);
    }

    private async Task Decide(IEnumerable<long> proposals, bool approve)
    {
        var governor = new ApiClient(() => silo.Url, (await api.Post<CreatedKey>("keys", new { role = "governor" })).Key);
        foreach (var proposal in proposals)
        {
            await governor.Post<Proposal>($"proposals/{proposal}/decision", new { approve, reason = "Discussed" });
        }
    }

    private Task<List<Prediction>> Feed(string site) => api.Feed(Model, Cases(++seed, site));

    private IEnumerable<SimulatedCase> Cases(int number, string site) =>
        SimulatedCases.Make(number, 100, shift: 0.5, site).Select((item, i) => item with { Time = now.AddDays(i - 100) });
}
