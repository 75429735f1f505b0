using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class WindowTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Window = """{"method": "marblr", "outcomeWindowDays": 30}""";

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task HeldOutcomesAreLearnedOldestFirstByASiteThatNobodyCalls()
    {
        var model = await silo.Model(Window);
        var cases = SimulatedCases.Make(1, 40).Select((item, i) => item with { Time = silo.Clock.GetUtcNow().AddHours(-i) }).ToList();
        await Api.Feed(model, cases);
        var held = await Api.Get<SiteStatus>($"{model}/sites/north");
        Assert.Equal((40, 40, 0), (held.Outcomes, held.Held, held.Learned));
        Assert.Equal(0, (await Api.Get<ModelMetrics>($"{model}/metrics")).Revised.Cases);

        await silo.Restart();
        silo.Clock.Advance(TimeSpan.FromDays(30));

        // The stored status is read from the table, since any call to the site would itself wake it.
        var site = await silo.SiteId(model);
        await Eventually.Get(
            () => silo.Query<string>("select status from sites where id = @site", new { site }),
            status => status[0].Contains("\"learned\":40")
        );
        Assert.Equal(
            SimulatedCases.Posterior(Window, cases.AsEnumerable().Reverse()),
            (await Api.Get<SiteStatus>($"{model}/sites/north")).Coefficients
        );
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task OutcomeWaitsUntilExactlyTheEndOfItsWindow()
    {
        var model = await silo.Model(Window);
        var item = SimulatedCases.Make(1, 1)[0];
        await Api.Post<Prediction>($"{model}/predictions", item.Prediction);
        Assert.Equal(OutcomeStatus.Held, (await Api.Post<OutcomeReceipt>($"{model}/outcomes", item.Result)).Status);

        silo.Clock.Advance(TimeSpan.FromDays(30) - TimeSpan.FromSeconds(1));
        Assert.Equal(0, (await Api.Get<SiteStatus>($"{model}/sites/north")).Learned);
        silo.Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(1, (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Cases);
    }

    [Fact]
    public async Task EventReportedAfterItWasAssumedAbsentIsACorrection()
    {
        const string Spec = """{"method": "marblr", "outcomeWindowDays": 30, "assumeNoEvent": true}""";
        var model = await silo.Model(Spec);
        var cases = SimulatedCases.Make(2, 60);
        var late = cases.First(item => item.Outcome == 1);
        await Api.Post<Prediction[]>($"{model}/predictions", cases.Select(item => item.Prediction));
        await Api.Post<OutcomeReceipt[]>(
            $"{model}/outcomes",
            cases.Where(item => item.Outcome == 1 && item != late).Select(item => item.Result)
        );
        silo.Clock.Advance(TimeSpan.FromDays(31));
        Assert.True((await Api.Get<CaseDetails>($"{model}/sites/north/cases/{late.Id}")) is { Assumed: true, Outcome: 0 });

        var receipt = await Api.Post<OutcomeReceipt>($"{model}/outcomes", late.Result);

        Assert.Equal((OutcomeStatus.Learned, true), (receipt.Status, receipt.Corrected));
        Assert.Equal(SimulatedCases.Posterior(Spec, cases), (await Api.Get<SiteStatus>($"{model}/sites/north")).Coefficients);
        Assert.Equal(cases.Sum(item => item.Outcome), (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Events);
        Assert.Equal(
            OutcomeStatus.Duplicate,
            (await Api.Post<OutcomeReceipt>($"{model}/outcomes", cases.First(item => item.Outcome == 0).Result)).Status
        );
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task TreatedOutcomeIsCountedButNeitherLearnedNorMeasured()
    {
        var model = await silo.Model("""{"learnFromTreated": false}""");
        var cases = SimulatedCases.Make(3, 2);
        await Api.Post<Prediction[]>($"{model}/predictions", cases.Select(item => item.Prediction));

        var receipts = await Api.Post<OutcomeReceipt[]>(
            $"{model}/outcomes",
            new[] { cases[0].Result with { Treated = true }, cases[1].Result }
        );

        Assert.Equal([OutcomeStatus.Excluded, OutcomeStatus.Learned], receipts.Select(receipt => receipt.Status));
        Assert.True(await Api.Get<SiteStatus>($"{model}/sites/north") is { Outcomes: 2, Excluded: 1, Learned: 1 });
        Assert.Equal(1, (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Cases);
        (await Api.Post($"{model}/outcomes", cases[0].Result)).AssertRefused(HttpStatusCode.Conflict, "treated");
    }
}
