using System.Net;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>The database goes back in time under a site, as it does on failover to a replica that lagged.</summary>
public class LostEntryTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr"}""";

    private static readonly string[] EveryTable =
    [
        "models",
        "sites",
        "journal",
        "cases",
        "summaries",
        "revisions",
        "mode_changes",
        "grain_state",
    ];
    private static readonly List<SimulatedCase> Cases = SimulatedCases.Make(1, 100);

    private ApiClient Api => silo.Admin;

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public async Task ASiteInMemoryWritesNothingPastTheGapAndSaysWhatWasLost(bool afterAnOutage, bool journalAlone)
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases[..60]);
        var failOver = await silo.Replica(journalAlone ? ["journal"] : EveryTable);
        await Api.Feed(model, Cases[60..70]);
        await failOver();
        ((FaultyDatabase)silo.Services.GetRequiredService<Database>()).NextAppend = afterAnOutage ? Fault.BeforeWrite : null;

        (await Api.Post($"{model}/predictions", Cases[70].Prediction)).AssertRefused(HttpStatusCode.ServiceUnavailable, null);
        await Api.Feed(model, Cases[60..]);

        await AssertReported(model, "Entries 123 to 142 of the journal were lost, with 10 predictions and 10 outcomes.");
        await AssertHolds(model, Cases);
        await silo.Restart();
        await AssertHolds(model, Cases);
    }

    [Fact]
    public async Task AJournalThatEndsBeforeItsSummariesIsResumedAndWhatRemainsIsKeptAside()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases[..60]);
        var lose = await silo.Replica("journal");
        await Api.Feed(model, Cases[60..]);
        await silo.Restart();
        await lose();

        Assert.Equal(60, (await Api.Get<SiteStatus>($"{model}/sites/north")).Cases);

        await AssertReported(model, "with 40 predictions and 40 outcomes");
        Assert.Equal(
            [40],
            await silo.Query<long>("select count(*) from lost_cases where site = @site", new { site = await silo.SiteId(model) })
        );
        await AssertHolds(model, Cases[..60]);
    }

    [Fact]
    public async Task AnActivationThatAnotherHasOvertakenAnswersNothingFromMemory()
    {
        var model = await silo.Model(Spec);
        Task<Reply> Change(string mode) => Api.Post($"{model}/sites/north/mode", new { mode, reason = "Decided" });
        await Api.Feed(model, Cases[..10]);
        await Change("shadow");
        var goBack = await silo.Replica(EveryTable);
        await Change("live");
        var overtake = await silo.Replica(EveryTable);
        await goBack();
        await silo.Restart();
        Assert.Equal(SiteMode.Shadow, (await Api.Get<SiteStatus>($"{model}/sites/north")).Mode);
        await overtake();

        await Eventually.Get(() => Change("shadow"), reply => reply.Status is HttpStatusCode.OK);

        await silo.Restart();
        Assert.Equal(SiteMode.Shadow, (await Api.Get<SiteStatus>($"{model}/sites/north")).Mode);
    }

    [Fact]
    public async Task LosingAChangeOfModeDoesNotPutTheSiteBackInService()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases[..60]);
        var failOver = await silo.Replica(EveryTable);
        await Api.Post<ChangeResult>(
            $"{model}/sites/north/mode",
            new
            {
                mode = "frozen",
                revision = 1,
                reason = "Doubt",
            }
        );
        await failOver();

        await Api.Post($"{model}/predictions", Cases[60].Prediction);

        Assert.Equal(SiteMode.Shadow, (await Api.Post<Prediction>($"{model}/predictions", Cases[60].Prediction)).Mode);
        await AssertReported(model, "A change of mode to frozen was lost too");
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task LosingAPeriodThatWasSetAsidePutsTheSiteInShadow()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases[..60]);
        var failOver = await silo.Replica(EveryTable);
        await Api.Post<ChangeResult>(
            $"{model}/sites/north/set-aside",
            new
            {
                from = "2000-01",
                to = "2100-01",
                reason = "Stuck",
            }
        );
        await failOver();

        await Api.Post($"{model}/predictions", Cases[60].Prediction);

        Assert.Equal(SiteMode.Shadow, (await Api.Post<Prediction>($"{model}/predictions", Cases[60].Prediction)).Mode);
        await AssertReported(model, "Set aside again the cases from 2000-01-01");
    }

    [Fact]
    public async Task ASiteThatTheReplicaNeverHadWritesNothingUnderItsOldId()
    {
        var model = await silo.Model(Spec);
        var failOver = await silo.Replica(EveryTable);
        await Api.Feed(model, Cases[..10]);
        await failOver();
        await Api.Feed(model, SimulatedCases.Make(2, 30, site: "south"));

        await Api.Post($"{model}/predictions", Cases[10].Prediction);
        await Api.Feed(model, Cases);

        await AssertReported(model, "Entries 1 to 22 of the journal were lost");
        Assert.Equal(130, (await Api.AssertVerifies(model)).Predictions);
    }

    [Fact]
    public async Task EntriesThatNothingMarksStillReachTheMetrics()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases[..60]);
        await Api.Get<ModelMetrics>($"{model}/metrics");
        var unmark = await silo.Replica("sites", "summaries", "grain_state");
        await Api.Feed(model, Cases[60..]);
        await silo.Restart();

        // As when a second activation stored its summaries, and the first then appended without marking them as behind.
        await unmark();
        await AssertHolds(model, Cases);

        await silo.Restart();
        await unmark();
        await silo.Restart();
        var site = await silo.SiteId(model);
        await Eventually.Get(
            () => silo.Query<long>("select summarised from sites where id = @site", new { site }),
            found => found is [> 200]
        );
    }

    private async Task AssertReported(string model, string words)
    {
        var name = model.Split('/')[1];
        Assert.Contains(words, Assert.Single((await Api.Get<Page<AuditEntry>>($"audit?model={name}&search=entries.lost")).Items).Detail);
        Assert.Contains(
            words,
            (await Api.Get<Page<Alert>>($"alerts?model={name}")).Items.Single(alert => alert.Kind is AlertKind.EntriesLost).Message
        );
    }

    private async Task AssertHolds(string model, List<SimulatedCase> cases)
    {
        Assert.Equal(cases.Count, (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Cases);
        Assert.Equal(SimulatedCases.Posterior(Spec, cases), (await Api.Get<SiteStatus>($"{model}/sites/north")).Coefficients);
        await Api.AssertVerifies(model);
    }
}
