using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class RetentionTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"episodes": {}, "outcomeWindowDays": 1, "assumeNoEvent": true}""";

    private ApiClient Api => silo.Admin;

    [Theory]
    [InlineData("marblr")]
    [InlineData("auto")]
    [InlineData("hierarchical")]
    public async Task ExpiryKeepsThePosteriorAndTheFiguresAndBoundsTheJournal(string method)
    {
        var spec = $$"""{"method": "{{method}}", "outcomeWindowDays": 10, "thresholds": [0.2]}""";
        var (model, twin, sizes) = (await silo.Model(spec), await silo.Model(spec), new List<long>());
        await Api.Put($"{model}/policy", new { retentionDays = 90, reason = "The records schedule" });
        var (seed, first) = (100 * method.Length, (SimulatedCase?)null);

        for (var month = 0; month < 12; month++)
        {
            silo.Clock.Advance(TimeSpan.FromDays(30));
            var cases = SimulatedCases
                .Make(seed + month, 600, shift: 0.7)
                .Select((item, i) => item with { Time = silo.Clock.GetUtcNow().AddHours(i - 600) })
                .ToList();
            first ??= cases[0];
            await Task.WhenAll(Api.Feed(model, cases, batch: 100), Api.Feed(twin, cases, batch: 100));
            await Api.Get(model);
            sizes.AddRange(
                await silo.Query<long>(
                    "select sum(length(entries)) from journal where site = @site",
                    new { site = await silo.SiteId(model) }
                )
            );
        }

        await AssertAsTheTwin();
        var verification = await Api.AssertVerifies(model);
        Assert.Equal((3 * 600, 9 * 600), (verification.Predictions, verification.Removed));
        Assert.InRange(verification.NotRecomputed, 0, 300);
        Assert.InRange(sizes[11], 0, 1.25 * sizes[5]);
        (await Api.Post($"{model}/predictions", first!.Prediction)).AssertRefused(HttpStatusCode.Conflict, "time");

        var (posterior, outcome) = ((await Api.Settled(model)).Coefficients, SimulatedCases.Make(seed + 9, 1, shift: 0.7)[0]);
        await Api.Post<OutcomeReceipt[]>(
            $"{model}/corrections",
            new[] { 1 - outcome.Outcome, outcome.Outcome }.Select(value => new
            {
                site = "north",
                outcome.Id,
                outcome = value,
                reason = "There and back",
            })
        );
        Assert.Equal(posterior, (await Api.Settled(model)).Coefficients);

        // Both relearn, and recount their summaries: one from its first case, and the other from what the expired ones left.
        await silo.Restart();
        foreach (var each in new[] { model, twin })
        {
            await Api.Post<OutcomeReceipt>(
                $"{each}/corrections",
                new
                {
                    site = "north",
                    id = $"c{seed + 10}-5",
                    outcome = (int?)null,
                    reason = "Wrong",
                }
            );
            await Api.Put(each, spec.Replace("[0.2]", "[0.2, 0.3]"));
        }

        await AssertAsTheTwin();
        await Api.AssertVerifies(model);

        async Task AssertAsTheTwin()
        {
            var (own, other) = (await Api.Settled(model), await Api.Settled(twin));
            // Sites that share take up the totals whenever they are loaded, which the one that expires is more often.
            Assert.All(own.Coefficients.Zip(other.Coefficients), pair =>
                Assert.Equal(pair.Second.Mean, pair.First.Mean, method == "marblr" ? 0 : 0.1)
            );
            Assert.Equal((other.Cases, other.Outcomes, other.Learned), (own.Cases, own.Outcomes, own.Learned));
            var (figures, whole) = (
                (await Api.Get<ModelMetrics>($"{model}/metrics")).Original,
                (await Api.Get<ModelMetrics>($"{twin}/metrics")).Original
            );
            Assert.Equal((whole.Cases, whole.Events, whole.Thresholds[0]), (figures.Cases, figures.Events, figures.Thresholds[0]));
            Assert.Equal(whole.LogLoss!.Value, figures.LogLoss!.Value, 1e-9);
        }
    }

    [Fact]
    public async Task OldStaysAndStrayEventsGoButNotAStayThatIsStillScored()
    {
        var (model, now) = (await silo.Model(Spec), silo.Clock.GetUtcNow());
        object Score(string episode, int daysAgo) =>
            new
            {
                site = "north",
                id = $"{episode}{daysAgo}",
                episode,
                score = 0.1,
                time = now.AddDays(-daysAgo),
            };
        await Api.Post<EventReceipt[]>(
            $"{model}/events",
            new[] { new { site = "north", episode = "stray-qz" }, new { site = "north", episode = "short-qz" } }
        );
        await Api.Post<Prediction[]>(
            $"{model}/predictions",
            new[] { Score("short-qz", 200), Score("short-qz", 199), Score("long-qz", 198), Score("long-qz", 5) }
        );

        await Api.Put($"{model}/policy", new { retentionDays = 90, reason = "The records schedule" });

        await Eventually.Get(() => silo.Holds("short-qz"), isHeld => !isHeld);
        Assert.Equal((false, true), (await silo.Holds("stray-qz"), await silo.Holds("long-qz198")));
        var status = await Api.Settled(model);
        Assert.Equal((4, 2, 2, 0), (status.Cases, status.Expired, status.Learned, status.UnmatchedEvents));
        Assert.Single(await Api.Audited(model, "cases.expired"));
        await Api.AssertVerifies(model);
    }
}
