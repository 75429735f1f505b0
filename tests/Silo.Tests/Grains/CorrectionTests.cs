using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class CorrectionTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr", "alpha": 0.1, "delta2": 0.1}""";

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task SiteEndsAsIfTheOutcomesHadBeenRightFromTheStart()
    {
        var model = await silo.Model(Spec);
        var cases = SimulatedCases.Make(1, 3000);
        var answers = await Api.Feed(model, cases, batch: 100);

        // Late cases first, so that relearning starts from a checkpoint, and then has to go back past all of them.
        foreach (var i in new[] { 2900, 2500, 2950, 3, 2500 })
        {
            cases[i] = cases[i] with { Outcome = 1 - cases[i].Outcome };
            Assert.True((await Correct(model, cases[i], cases[i].Outcome)) is { Status: OutcomeStatus.Learned, Corrected: true });
            Assert.Equal(SimulatedCases.Posterior(Spec, cases), await Coefficients(model));
        }

        Assert.Equal(OutcomeStatus.Withdrawn, (await Correct(model, cases[7], null)).Status);
        var kept = cases.Zip(answers).Where(pair => pair.First != cases[7]).ToList();
        await silo.Restart();

        Assert.Equal(SimulatedCases.Posterior(Spec, kept.Select(pair => pair.First)), await Coefficients(model));
        var served = (await Api.Get<ModelMetrics>($"{model}/metrics")).Served;
        Assert.Equal((2999, kept.Sum(pair => pair.First.Outcome)), (served.Cases, served.Events));
        Assert.Equal(
            kept.Average(pair => -Math.Log(pair.First.Outcome == 1 ? pair.Second.Risk : 1 - pair.Second.Risk)),
            served.LogLoss!.Value,
            1e-9
        );
        Assert.Equal(answers[2999], await Api.Post<Prediction>($"{model}/predictions", cases[2999].Prediction));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task SiteKeepsServingWhileItRelearns()
    {
        var model = await silo.Model(Spec);
        var (old, recent) = (SimulatedCases.Make(2, 4000), SimulatedCases.Make(3, 200));
        await Api.Feed(model, old, batch: 1000);
        var corrected = old.Select((item, i) => i < 10 ? item with { Outcome = 1 - item.Outcome } : item).ToList();

        await Task.WhenAll([
            Api.Feed(model, recent, batch: 2),
            .. corrected.Take(10).Select(item => (Task)Correct(model, item, item.Outcome)),
        ]);

        Assert.Equal(SimulatedCases.Posterior(Spec, [.. corrected, .. recent]), await Coefficients(model));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task RerunFeedCannotUndoACorrection()
    {
        var model = await silo.Model();
        var cases = SimulatedCases.Make(4, 2);
        var service = await silo.Client(Role.Service);
        await Api.Feed(model, cases);
        await service.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new
            {
                site = "north",
                id = cases[0].Id,
                outcome = 1 - cases[0].Outcome,
                reason = "Coded wrongly",
            }
        );
        await Correct(model, cases[1], 1 - cases[1].Outcome);
        await Correct(model, cases[1], null);

        (await Api.Post($"{model}/outcomes", cases[0].Result)).AssertRefused(HttpStatusCode.Conflict, "outcome");
        (await Api.Post($"{model}/outcomes", cases[1].Result)).AssertRefused(HttpStatusCode.Conflict, "outcome");
        Assert.Equal(OutcomeStatus.Duplicate, (await Correct(model, cases[1], null)).Status);
        Assert.Equal(OutcomeStatus.Learned, (await Correct(model, cases[1], cases[1].Outcome)).Status);
        (
            await Api.Post(
                $"{model}/corrections",
                new
                {
                    site = "north",
                    id = cases[0].Id,
                    outcome = 1,
                    reason = " ",
                }
            )
        ).AssertRefused(HttpStatusCode.BadRequest, "reason");
        (
            await Api.Post(
                $"{model}/corrections",
                new
                {
                    site = "north",
                    id = cases[0].Id,
                    reason = "No outcome",
                }
            )
        ).AssertRefused(HttpStatusCode.BadRequest, "outcome");
        Assert.StartsWith("service key", Assert.Single((await Api.Get<Page<AuditEntry>>("audit?search=coded WRONGLY")).Items).Actor);
        await Api.AssertVerifies(model);
    }

    private Task<OutcomeReceipt> Correct(string model, SimulatedCase item, int? outcome) =>
        Api.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new CorrectionRequest
            {
                Site = item.Site,
                Id = item.Id,
                Outcome = outcome,
                Reason = "Chart review",
            }
        );

    private async Task<IReadOnlyList<Coefficient>> Coefficients(string model) =>
        (await Eventually.Get(() => Api.Get<SiteStatus>($"{model}/sites/north"), status => !status.Relearning)).Coefficients;

    [Fact]
    public async Task ACorrectionReadsNothingFromLongBeforeItsCase()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedCases.Make(1, 12_000));
        foreach (var some in cases.Chunk(3000))
        {
            await Api.Feed(model, some, batch: 500);
            await Api.Get(model);
        }

        // An early correction outdates every checkpoint. Were the next to read the journal from its start, it would stop at the damage.
        await Withdraw(100);
        await silo.Restart();
        var damaged = $"site = {await silo.SiteId(model)} and sequence = 1";
        await silo.FlipBit("journal", "entries", damaged);
        await Withdraw(11_000);
        await Withdraw(6000);

        Assert.Equal(
            SimulatedCases.Posterior(Spec, cases.Except([cases[100], cases[6000], cases[11_000]])),
            (await Api.Settled(model)).Coefficients
        );
        await silo.FlipBit("journal", "entries", damaged);
        await Api.AssertVerifies(model);

        Task Withdraw(int row) =>
            Api.Post<OutcomeReceipt>(
                $"{model}/corrections",
                new
                {
                    site = "north",
                    cases[row].Id,
                    outcome = (int?)null,
                    reason = "Wrong",
                }
            );
    }
}
