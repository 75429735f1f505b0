using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class CaseMistakeTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr"}""";

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task AVoidedCaseIsNeitherLearnedNorMeasuredUntilItIsRestored()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedCases.Make(1, 60));
        var answers = await Api.Feed(model, cases);
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });

        await (await silo.Propose($"{model}/sites/north/cases/c1-7/void"))();

        Assert.Equal(answers, await Api.Feed(model, cases));
        Assert.Equal(SimulatedCases.Posterior(Spec, cases.Except([cases[7]])), (await Api.Settled(model)).Coefficients);
        Assert.Equal(59, (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Cases);
        Assert.Equal(Uncounted.Voided, (await Api.Get<CaseDetails>($"{model}/sites/north/cases/c1-7")).Uncounted);
        Assert.DoesNotContain("c1-7", (await Api.Get("audit")).Text + (await Api.Get("proposals")).Text);

        await (await silo.Propose($"{model}/sites/north/cases/c1-7/restore"))();
        Assert.Equal(60, (await Api.Settled(model)).Learned);
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task WhenAStaysFirstScoreIsVoidedItsOutcomeMovesToTheNext()
    {
        var model = await silo.Model("""{"episodes": {}}""");
        await Api.Post<Prediction[]>(
            $"{model}/predictions",
            Enumerable
                .Range(0, 2)
                .Select(i => new
                {
                    site = "north",
                    id = $"s{i}",
                    episode = "e",
                    score = 0.1,
                })
        );
        await Api.Post<OutcomeReceipt>(
            $"{model}/outcomes",
            new
            {
                site = "north",
                episode = "e",
                outcome = 1,
            }
        );

        await Api.Apply($"{model}/sites/north/cases/s0/void");
        Assert.Equal([(false, null), (true, 1)], await Scores());

        await Api.Apply($"{model}/sites/north/cases/s1/void");
        await Api.Apply($"{model}/sites/north/cases/s0/restore");
        Assert.Equal([(true, 1), (false, null)], await Scores());
        Assert.Equal(1, (await Api.Settled(model)).Learned);
        await Api.AssertVerifies(model);

        async Task<IEnumerable<(bool, int?)>> Scores() =>
            (await Api.Get<EpisodeDetails>($"{model}/sites/north/episodes/e")).Scores.Select(score => (score.Counted, score.Outcome));
    }

    [Fact]
    public async Task ATimeThatIsYearsFromItsNeighboursIsToldToTheSenderAndToTheGovernors()
    {
        var (model, now) = (await silo.Model(Spec), silo.Clock.GetUtcNow());
        var cases = SimulatedCases
            .Make(1, 3)
            .Zip([0, 200, 3650], (item, days) => (item with { Time = now.AddDays(-days) }).Prediction)
            .ToList();

        var answers = await Api.Post<Prediction[]>($"{model}/predictions", cases);

        Assert.Equal([false, false, true], answers.Select(answer => answer.Warning is not null));
        Assert.Equal(answers, await Api.Post<Prediction[]>($"{model}/predictions", cases));
        Assert.Equal(AlertKind.FarTime, Assert.Single((await Api.Get<Page<Alert>>($"alerts?model={model.Split('/')[1]}")).Items).Kind);
    }

    [Theory]
    [InlineData("{}", "a", null)]
    [InlineData("""{"episodes": {}}""", "a", "stay")]
    [InlineData("""{"episodes": {}}""", "", "stay")]
    public async Task AnOutcomeThatComesFirstIsKeptOnlyIfTheSenderAsks(string spec, string id, string? episode)
    {
        var model = await silo.Model(spec);
        var early = new OutcomeRequest
        {
            Site = "north",
            Id = id,
            Episode = episode,
            Outcome = 0,
            KeepIfEarly = true,
        };
        Assert.Equal(HttpStatusCode.NotFound, (await Api.Post($"{model}/outcomes", early with { KeepIfEarly = false })).Status);

        var receipts = await Api.Post<OutcomeReceipt[]>($"{model}/outcomes", new[] { early, early });
        (await Api.Post($"{model}/outcomes", early with { Outcome = 1 })).AssertRefused(HttpStatusCode.Conflict, "outcome");
        await Api.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new
            {
                site = "north",
                id,
                episode,
                outcome = 1,
                reason = "Mistyped",
            }
        );
        await silo.Restart();
        await Api.Post<Prediction>(
            $"{model}/predictions",
            new
            {
                site = "north",
                id = "a",
                episode,
                score = 0.1,
            }
        );

        Assert.Equal([OutcomeStatus.Kept, OutcomeStatus.Duplicate], receipts.Select(receipt => receipt.Status));
        var (stored, status) = (await Api.Get<CaseDetails>($"{model}/sites/north/cases/a"), await Api.Settled(model));
        Assert.Equal((1, 1, 0), (stored.Outcome, status.Learned, status.UnmatchedEvents));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task ALookAtACaseIsAuditedWithoutItsIdAndIsRefusedIfItCannotBe()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, SimulatedCases.Make(1, 2));

        var shown = await Api.Get<CaseDetails>($"{model}/sites/north/cases/c1-0");
        await Api.Get($"{model}/export");
        ((FaultyDatabase)silo.Services.GetService(typeof(RevisionGrid.Grains.Database))!).NextWrite = Fault.BeforeWrite;

        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await Api.Get($"{model}/sites/north/cases/c1-1")).Status);
        Assert.Equal($"The case of journal entry {shown.Sequence}.", Assert.Single(await Api.Audited(model, "case.viewed")).Detail);
        Assert.Single(await Api.Audited(model, "cases.exported"));
    }
}
