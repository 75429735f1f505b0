using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>Each accident befalls a site with 1,000 right cases behind it, beside a twin that it spares.</summary>
public class BrokenFeedTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private static readonly Dictionary<string, Func<SimulatedCase, SimulatedCase>> Accidents = new()
    {
        ["were events"] = item => item with { Outcome = 1 },
        ["was an event"] = item => item with { Outcome = 0 },
        ["swapped"] = item => item with { Outcome = 1 - item.Outcome },
        ["same score, 99.9"] = item => item with { Score = 0.999 },
        ["same score, 0"] = item => item with { Score = 0 },
        ["wrong scale"] = item => item with { Score = item.Score / 100 },
    };

    private readonly List<SimulatedCase> cases = SimulatedFeed.Make(1, 1800, silo.Clock.GetUtcNow().AddDays(-100), perDay: 20);

    public static TheoryData<string> Symptoms => [.. Accidents.Keys];

    private ApiClient Api => silo.Admin;

    [Theory]
    [MemberData(nameof(Symptoms))]
    public async Task TheSiteHoldsAndServesAsItsTwinDoes(string symptom)
    {
        var (model, twin) = (await Broken(symptom), await silo.Model());
        await Api.Feed(twin, cases[..1400]);

        var answers = await Probe(Api, model, "north");

        AssertAlike(await Probe(Api, twin, "north"), answers);
        Assert.All(answers, answer => Assert.Equal(PolicyLimit.BrokenFeed, answer.LimitedBy));
        var status = await Api.Get<SiteStatus>($"{model}/sites/north");
        Assert.InRange(status.Learned, 900, 1000);
        Assert.Equal((1400, "A governor to resume the site."), (status.Learned + status.Waiting, status.WaitingFor));
        Assert.Contains(symptom, (await Alerts(model)).Single(alert => alert.Kind is AlertKind.BrokenFeed).Message);
        Assert.DoesNotContain(await Alerts(twin), alert => alert.Kind is AlertKind.BrokenFeed or AlertKind.ScoreShift);
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task SettingTheDaysAsideAndResumingLeavesNoTraceOfThem()
    {
        // A method that adopts nothing gives the same numbers however often the site is loaded.
        const string Spec = """{"method": "marblr"}""";
        var (model, clean) = (await Broken("were events", Spec), await silo.Model(Spec));
        await Api.Feed(clean, [.. cases[..1000], .. cases[1400..]]);
        await Api.Feed(model, cases[1400..1500]);
        await silo.Restart();

        await Api.Post<ChangeResult>(
            $"{model}/sites/north/set-aside",
            new
            {
                from = cases[1000].Time,
                to = cases[1400].Time,
                reason = "Stuck",
            }
        );
        await Api.Post<ChangeResult>($"{model}/sites/north/resume", new { reason = "Mended" });
        var answers = await Api.Feed(model, cases[1500..]);

        Assert.All(answers, answer => Assert.Null(answer.LimitedBy));
        var status = await Api.Get<SiteStatus>($"{model}/sites/north");
        Assert.Equal((null, 0), (status.Hold, status.Waiting));
        Assert.Equal((await Api.Get<SiteStatus>($"{clean}/sites/north")).Coefficients, status.Coefficients);
        Assert.Equal(
            (await Api.Get<ModelMetrics>($"{clean}/metrics")).Served.Events,
            (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Events
        );
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task ResumingAloneLearnsWhatWaitedAndDoesNotHoldAgain()
    {
        var model = await Broken("were events");

        await Api.Post<ChangeResult>($"{model}/sites/north/resume", new { reason = "They really were events" });

        var status = await Api.Get<SiteStatus>($"{model}/sites/north");
        Assert.Equal((null, 1400), (status.Hold, status.Learned));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task AHoldThatACrashInterruptsIsFinishedBeforeTheNextAnswer()
    {
        var model = await silo.Model();
        await Api.Feed(model, cases[..1000]);
        var before = await Probe(Api, model, "north");
        var broken = cases[1000..1100].ConvertAll(item => item with { Outcome = 1 });
        await Api.Post<Prediction[]>($"{model}/predictions", broken.Select(item => item.Prediction));

        ((FaultyDatabase)silo.Services.GetRequiredService<Database>()).NextAppend = Fault.AfterWrite;
        await Api.Post($"{model}/outcomes", broken.Select(item => item.Result));

        AssertAlike(before, await Probe(Api, model, "north", seed: 8));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task ANewSiteOrAPolicyAgainstHoldingGetsTheAlertAlone()
    {
        var (young, unguarded) = (await silo.Model(), await silo.Model());
        await Api.Put($"{unguarded}/policy", new { holdOnBrokenFeed = false, reason = "We watch it ourselves" });

        // A program written before the term existed does not turn it back on.
        await Api.Put($"{unguarded}/policy", new { minOutcomes = 1, reason = "Caution" });
        await Api.Feed(young, [.. cases[950..1000], .. cases[1000..1100].Select(Accidents["were events"])]);
        await Api.Feed(unguarded, [.. cases[..1000], .. cases[1000..1100].Select(Accidents["were events"])]);

        foreach (var model in new[] { young, unguarded })
        {
            Assert.Null((await Api.Get<SiteStatus>($"{model}/sites/north")).Hold);
            Assert.Contains(await Alerts(model), alert => alert.Kind is AlertKind.BrokenFeed);
        }

        Assert.True((await Api.Get<PolicyVersion>($"{young}/policy")).Policy.HoldOnBrokenFeed);
    }

    [Fact]
    public async Task AnImportReportsTheBreakAndLearnsItAll()
    {
        var model = await silo.Model();
        var history = cases[..1000].Concat(cases[1000..1100].Select(Accidents["were events"]));

        await Import(model, history);

        Assert.Equal(
            (null, 1100),
            await Api.Get<SiteStatus>($"{model}/sites/north") is var status ? (status.Hold, status.Learned) : default
        );
        Assert.InRange(
            (await Alerts(model)).Single(alert => alert.Kind is AlertKind.BrokenFeed).RaisedAt,
            cases[1000].Time!.Value,
            cases[1025].Time!.Value
        );
    }

    [Fact]
    public async Task AFeedThatIsBrokenFromItsFirstLiveOutcomeHolds()
    {
        var model = await silo.Model();
        await Import(model, cases[..1100], withoutOutcome: 100);

        await Api.Post<OutcomeReceipt[]>($"{model}/outcomes", cases[1000..1100].Select(item => item.Result with { Outcome = 1 }));

        Assert.NotNull(await Hold(model));
        await Api.AssertVerifies(model);
    }

    [Theory]
    [InlineData("were events")]
    [InlineData("wrong scale")]
    public async Task ABreakThatGoesOnPastTheEndOfAHistoryHolds(string symptom)
    {
        var model = await silo.Model();
        await Import(model, [.. cases[..1000], .. cases[1000..1200].Select(Accidents[symptom])]);

        await Api.Feed(model, [.. cases[1200..1500].Select(Accidents[symptom])], batch: 20);

        Assert.NotNull(await Hold(model));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task AFaultThatWasCorrectedDoesNotBecomeTheNormAndHoldsWhenItReturns()
    {
        var model = await silo.Model();
        await Api.Feed(model, [.. cases[..1000], .. cases[1000..1040].Select(Accidents["were events"])]);
        Assert.NotNull(await Hold(model));
        await Api.Post<OutcomeReceipt[]>(
            $"{model}/corrections",
            cases[1000..1040]
                .Select(item => new
                {
                    item.Site,
                    item.Id,
                    item.Outcome,
                    reason = "Stuck",
                })
        );
        await Api.Post<ChangeResult>($"{model}/sites/north/resume", new { reason = "Corrected" });
        Assert.Null(await Hold(model));

        await Api.Feed(model, [.. cases[1040..1090].Select(Accidents["were events"])]);

        Assert.NotNull(await Hold(model));
        await Api.AssertVerifies(model);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task LateEventsHoldTheSiteOnlyIfNearlyEveryPatientHasOne(bool everyone)
    {
        var model = await silo.Model("""{"outcomeWindowDays": 1, "assumeNoEvent": true}""");
        object[] Events(IEnumerable<SimulatedCase> some) => [.. some.Select(item => new { item.Site, item.Id })];
        await Api.Post<EventReceipt[]>($"{model}/events", Events(cases[..1000].Where(item => item.Outcome == 1)));
        await Api.Put($"{model}/policy", new { holdOnBrokenFeed = false, reason = "The last events are late" });
        await Api.Post<Prediction[]>($"{model}/predictions", cases.Select(item => item.Prediction));
        await Api.Post<EventReceipt[]>($"{model}/events", Events(cases[1000..1010]));
        await Api.Put($"{model}/policy", new { holdOnBrokenFeed = true, reason = "They are coming" });

        await Api.Post<EventReceipt[]>($"{model}/events", Events(cases[1010..].Where(item => everyone || item.Outcome == 1)));

        Assert.Equal(everyone, await Hold(model) is not null);
        await Eventually.Get(() => Api.Get<SiteStatus>($"{model}/sites/north"), site => !site.Relearning);
        Assert.InRange((await Probe(Api, model, "north")).Average(answer => answer.Risk), 0.08, 0.17);
        await Api.AssertVerifies(model);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task OtherSitesLoseWhatABrokenFeedTaughtThem(bool holds)
    {
        await using var network = new TestSilo { RoundInterval = TimeSpan.FromMilliseconds(100) };
        await network.InitializeAsync();
        var (api, model, twin) = (network.Admin, await network.Model(), await network.Model());
        await api.Put($"{model}/policy", new { holdOnBrokenFeed = holds, reason = "Test" });
        await api.Feed(twin, cases[..1000]);
        await api.Feed(model, [.. cases[..1000], .. cases[1000..1800].Select(Accidents["were events"])]);
        async Task<double> AtNewSites(string site)
        {
            await Eventually.Get(
                () => network.Query<long>("select count(*) from sites where site_key = 'north' and behind = 0 and pooled_share = share"),
                count => count is [2]
            );
            return SimulatedFeed.ExpectedLoss(await Probe(api, model, site)) / SimulatedFeed.ExpectedLoss(await Probe(api, twin, site));
        }

        if (!holds)
        {
            Assert.True(await AtNewSites("misled") > 1.1);
            await api.Post<ChangeResult>(
                $"{model}/sites/north/set-aside",
                new
                {
                    from = cases[1000].Time,
                    to = "2100-01",
                    reason = "Stuck",
                }
            );
        }

        await api.Post<ChangeResult>($"{model}/sites/north/mode", new { mode = "shadow", reason = "Broken" });

        Assert.InRange(await AtNewSites("new"), 0.98, 1.02);
        await api.AssertVerifies(model);
    }

    private static void AssertAlike(Prediction[] twin, Prediction[] answers) =>
        Assert.InRange(SimulatedFeed.ExpectedLoss(answers) / SimulatedFeed.ExpectedLoss(twin), 0.98, 1.02);

    /// <summary>The same right scores, under ids of their own.</summary>
    private Task<Prediction[]> Probe(ApiClient api, string model, string site, int seed = 9) =>
        api.Post<Prediction[]>(
            $"{model}/predictions",
            cases[..300].Select(item => item.Prediction with { Site = site, Id = $"{seed}{item.Id}", Time = null })
        );

    private async Task<FeedHold?> Hold(string model) => (await Api.Get<SiteStatus>($"{model}/sites/north")).Hold;

    private Task<ImportProgress> Import(string model, IEnumerable<SimulatedCase> history, int withoutOutcome = 0)
    {
        var known = history.Count() - withoutOutcome;
        var rows = history.Select(
            (item, i) =>
                new
                {
                    item.Site,
                    item.Id,
                    item.Score,
                    item.Time,
                    Outcome = i < known ? item.Outcome : (int?)null,
                }
        );
        return Api.Post<ImportProgress>(
            $"{model}/imports",
            new
            {
                fingerprint = "f",
                offset = 0,
                last = true,
                cases = rows,
            }
        );
    }

    private async Task<string> Broken(string symptom, string spec = "{}")
    {
        var model = await silo.Model(spec);
        await Api.Feed(model, [.. cases[..1000], .. cases[1000..1400].Select(Accidents[symptom])], batch: 20);
        return model;
    }

    private async Task<IReadOnlyList<Alert>> Alerts(string model) =>
        (await Api.Get<Page<Alert>>($"alerts?model={model.Split('/')[1]}")).Items;
}
