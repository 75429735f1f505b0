using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

public class StorageTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr"}""";

    private ApiClient Api => silo.Admin;

    private FaultyDatabase Database => (FaultyDatabase)silo.Services.GetRequiredService<Database>();

    [Theory]
    [InlineData(Fault.BeforeWrite, HttpStatusCode.NotFound, OutcomeStatus.Learned)]
    [InlineData(Fault.AfterWrite, HttpStatusCode.OK, OutcomeStatus.Duplicate)]
    public async Task FailedWriteIsNeverAcknowledgedAndItsRepeatCountsOnce(Fault fault, HttpStatusCode lookup, OutcomeStatus repeated)
    {
        var model = await silo.Model(Spec);
        var cases = SimulatedCases.Make(1, 21);
        await Api.Feed(model, cases.Take(20));

        Database.NextAppend = fault;
        await AssertUnavailable(Api.Post($"{model}/predictions", cases[20].Prediction));
        Assert.Equal(lookup, (await Api.Get($"{model}/sites/north/cases/{cases[20].Id}")).Status);
        await Api.Post<Prediction>($"{model}/predictions", cases[20].Prediction);
        Database.NextAppend = fault;
        await AssertUnavailable(Api.Post($"{model}/outcomes", cases[20].Result));
        Assert.Equal(repeated, (await Api.Post<OutcomeReceipt>($"{model}/outcomes", cases[20].Result)).Status);

        await AssertHolds(model, cases);
    }

    [Theory]
    [InlineData(Fault.BeforeWrite)]
    [InlineData(Fault.AfterWrite)]
    public async Task FailureWhileCreatingASiteOrStoringItsSummariesLosesAndDoublesNothing(Fault fault)
    {
        var model = await silo.Model(Spec);
        var cases = SimulatedCases.Make(2, 40);

        Database.NextWrite = fault;
        await AssertUnavailable(Api.Post($"{model}/predictions", cases[0].Prediction));
        await Api.Feed(model, cases.Take(20));
        Database.NextWrite = fault;
        await AssertUnavailable(Api.Get($"{model}/metrics"));
        await Api.Feed(model, cases.Skip(20));

        await AssertHolds(model, cases);
    }

    [Theory]
    [InlineData(Fault.BeforeWrite, SiteMode.Live, 0)]
    [InlineData(Fault.AfterWrite, SiteMode.Shadow, 1)]
    public async Task ChangeOfModeAndItsAuditEntryAreCommittedTogether(Fault fault, SiteMode mode, int entries)
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, SimulatedCases.Make(3, 5));

        Database.NextAppend = fault;
        await AssertUnavailable(Api.Post($"{model}/sites/north/mode", new { mode = "shadow", reason = "Doubt" }));

        Assert.Equal(mode, (await Api.Get<SiteStatus>($"{model}/sites/north")).Mode);
        Assert.Equal(entries, (await Api.Get<Page<AuditEntry>>($"audit?model={model.Split('/')[1]}&search=mode.changed")).Items.Count);
    }

    [Fact]
    public async Task SecondActivationIsFencedOff()
    {
        var model = await silo.Model(Spec);
        var cases = SimulatedCases.Make(4, 20);
        await Api.Feed(model, cases.Take(10));
        var services = silo.Services.GetRequiredService<SiteServices>() with { Logger = NullLogger<SiteGrain>.Instance };
        var key = GrainKey.Of(TestSilo.Tenant).WithModel(model.Split('/')[1]).WithSite("north");
        var snapshot = new SiteSnapshot(silo.Services.GetRequiredService<Orleans.Storage.IGrainStorage>(), Database, key);
        using var loader = new SiteLoader(services, key, snapshot, () => { });
        var (writer, summariser) = (await loader.Load(), await loader.Load());

        await Api.Feed(model, cases.Skip(10));
        await writer.Predictions.Predict(new() { Id = "stale", Score = 0.5 });

        await Assert.ThrowsAsync<FencedException>(() => writer.Ledger.Commit().AsTask());
        await Assert.ThrowsAsync<FencedException>(() => summariser.Summaries.Store());
        await AssertHolds(model, cases);
    }

    [Fact]
    public async Task ActivationReadsTheSnapshotAndOnlyTheJournalAfterIt()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedCases.Make(5, 110));
        await Api.Feed(model, cases.Take(100));
        await silo.Restart();
        await Api.Feed(model, cases.Skip(100));
        await silo.Restart();

        // Were the start of the journal read, its absence would stop the site.
        await silo.Execute("delete from journal where site = @site and sequence = 1", new { site = await silo.SiteId(model) });

        Assert.Equal(SimulatedCases.Posterior(Spec, cases), (await Api.Get<SiteStatus>($"{model}/sites/north")).Coefficients);
    }

    [Fact]
    public async Task AFloodOfCasesGetsASnapshotWithoutWaitingForTheRound()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedCases.Make(7, 11_000));
        Task<int> Snapshots() =>
            silo.Execute(
                "update grain_state set version = version where grain_key like @key",
                new { key = $"%/{model.Split('/')[1]}/north" }
            );

        await Api.Feed(model, cases.Take(9000), batch: 3000);
        Assert.Equal(0, await Snapshots());
        await Api.Feed(model, cases.Skip(9000), batch: 500);

        await Eventually.Get(Snapshots, count => count == 1);
        await silo.Restart();
        await AssertHolds(model, cases);
    }

    [Fact]
    public async Task UnreadableSnapshotFallsBackOnTheJournal()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedCases.Make(6, 100));
        await Api.Feed(model, cases);
        await silo.Restart();

        Assert.Equal(
            1,
            await silo.Execute(
                "update grain_state set payload = @junk where grain_key like @key",
                new { junk = new byte[] { 1, 2, 3 }, key = $"%/{model.Split('/')[1]}/north" }
            )
        );

        await AssertHolds(model, cases);
    }

    private static async Task AssertUnavailable(Task<Reply> call)
    {
        var reply = await call;
        reply.AssertRefused(HttpStatusCode.ServiceUnavailable, null);
        Assert.NotNull(reply.Headers.RetryAfter);
    }

    private async Task AssertHolds(string model, List<SimulatedCase> cases)
    {
        var status = await Api.Get<SiteStatus>($"{model}/sites/north");
        Assert.Equal((cases.Count, cases.Count), (status.Cases, (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Cases));
        Assert.Equal(SimulatedCases.Posterior(Spec, cases), status.Coefficients);
        await Api.AssertVerifies(model);
    }
}
