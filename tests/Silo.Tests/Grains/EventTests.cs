using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class EventTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string ByCase = """{"method": "blr", "outcomeWindowDays": 1, "assumeNoEvent": true}""";
    private const string ByStay = """{"method": "blr", "outcomeWindowDays": 1, "assumeNoEvent": true, "episodes": {}}""";
    private const string Hourly = """{"method": "blr", "outcomeWindowDays": 1, "assumeNoEvent": true, "episodes": {"horizonHours": 6}}""";

    private ApiClient Api => silo.Admin;

    [Theory]
    [InlineData(ByCase)]
    [InlineData(ByStay)]
    [InlineData(Hourly)]
    public async Task AnEventByIdWaitsForItsScoreAndIsCountedMeanwhile(string spec)
    {
        var (model, start) = (await silo.Model(spec), silo.Clock.GetUtcNow());
        var report = new EventRequest
        {
            Site = "north",
            Id = "h0",
            Time = start.AddHours(1),
        };

        var early = await Api.Post<EventReceipt[]>($"{model}/events", new[] { report, report, report with { Id = "never" } });
        var waiting = await Status(model);
        await silo.Restart();
        await Score(model, spec, start, 0);
        var again = await Api.Post<EventReceipt>($"{model}/events", report);
        silo.Clock.Advance(TimeSpan.FromDays(2));

        Assert.Equal(
            [EventStatus.Unmatched, EventStatus.Duplicate, EventStatus.Unmatched, EventStatus.Duplicate],
            early.Append(again).Select(one => one.Status)
        );
        Assert.Equal((2, 1), (waiting.UnmatchedEvents, (await Status(model)).UnmatchedEvents));
        await AssertLearned(model, 1);
    }

    [Theory]
    [InlineData(ByCase, new[] { 0, 0, 0 }, new[] { 0, 1, 0 })]
    [InlineData(ByStay, new[] { 0 }, new[] { 1 })]
    [InlineData(Hourly, new[] { 0, 0, 0 }, new[] { 0, 1 })]
    public async Task ALateEventIsACorrectionAndCanBeWithdrawnAndRestored(string spec, int[] without, int[] with)
    {
        var (model, start) = (await silo.Model(spec), silo.Clock.GetUtcNow().AddDays(-5));
        await Score(model, spec, start, 0, 6, 12);
        await AssertLearned(model, without);
        var report = new EventRequest
        {
            Site = "north",
            Id = "h6",
            Time = start.AddHours(12),
        };

        Assert.True((await Api.Post<EventReceipt>($"{model}/events", report)).Corrected);
        await AssertLearned(model, with);

        var withdrawal = report with { Time = null, Withdrawn = true, Reason = "Wrong patient" };
        (await Api.Post($"{model}/events", withdrawal with { Reason = null })).AssertRefused(HttpStatusCode.BadRequest, "reason");
        var withdrawn = await Api.Post<EventReceipt[]>($"{model}/events", new[] { withdrawal, withdrawal });
        Assert.Equal([EventStatus.Withdrawn, EventStatus.Duplicate], withdrawn.Select(one => one.Status));
        (await Api.Post($"{model}/events", report)).AssertRefused(HttpStatusCode.Conflict, "reason");
        await AssertLearned(model, without);

        await Api.Post<EventReceipt>($"{model}/events", report with { Reason = "It was the right patient" });
        await AssertLearned(model, with);
        var audit = (await Api.Get<Page<AuditEntry>>($"audit?model={model.Split('/')[1]}&site=north")).Items;
        Assert.Equal(["event.restored", "event.withdrawn", "outcome.corrected"], audit.Select(entry => entry.Action));
    }

    [Fact]
    public async Task OnlyAnEpisodesFirstEventLabelsItsScores()
    {
        var (model, start) = (await silo.Model(Hourly), silo.Clock.GetUtcNow().AddDays(-5));
        var (earlier, later) = (
            new EventRequest
            {
                Site = "north",
                Episode = "stay",
                Time = start.AddHours(7),
            },
            start.AddHours(20)
        );
        await Api.Post<EventReceipt[]>($"{model}/events", new[] { earlier with { Time = later }, earlier });
        await Score(model, Hourly, start, 0, 6, 12, 18);
        await AssertLearned(model, 0, 1);

        await Api.Post<EventReceipt>($"{model}/events", earlier with { Withdrawn = true, Reason = "A test entry" });

        await AssertLearned(model, 0, 0, 0, 1);
        var events = (await Api.Get<EpisodeDetails>($"{model}/sites/north/episodes/stay")).Events;
        Assert.Equal([new(earlier.Time, Withdrawn: true), new(later, Withdrawn: false)], events);
    }

    [Fact]
    public async Task AFeedThatIsRunAgainDoesNotUndoACorrection()
    {
        var (model, start) = (await silo.Model(ByStay), silo.Clock.GetUtcNow().AddDays(-5));
        await Score(model, ByStay, start, 0, 1);
        await Api.Post<EventReceipt>($"{model}/events", new { site = "north", episode = "stay" });

        await Api.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new
            {
                site = "north",
                episode = "stay",
                outcome = 0,
                reason = "Miscoded",
            }
        );

        (await Api.Post($"{model}/events", new { site = "north", episode = "stay" })).AssertRefused(HttpStatusCode.Conflict, "reason");
        var restored = await Api.Post(
            $"{model}/events",
            new
            {
                site = "north",
                episode = "stay",
                reason = "Coded rightly",
            }
        );
        restored.AssertRefused(HttpStatusCode.Conflict, "episode");
        await AssertLearned(model, 0);
    }

    [Theory]
    [InlineData(ByStay)]
    [InlineData(Hourly)]
    public async Task AnEventReportedByEpisodeAndByIdBeforeItsScoreIsLearned(string spec)
    {
        var (model, start) = (await silo.Model(spec), silo.Clock.GetUtcNow().AddDays(-5));
        var report = new EventRequest { Site = "north", Time = start.AddHours(1) };
        await Api.Post<EventReceipt[]>($"{model}/events", new[] { report with { Episode = "stay" }, report with { Id = "h0" } });

        await Score(model, spec, start, 0);

        await AssertLearned(model, 1);
    }

    [Theory]
    [InlineData("{}", """{"site": "north", "id": "a"}""", "assumeNoEvent")]
    [InlineData(Hourly, """{"site": "north", "episode": "a"}""", "time")]
    [InlineData(ByStay, """{"site": "north"}""", "episode")]
    [InlineData(ByCase, """{"site": "north", "episode": "a"}""", "episode")]
    [InlineData(ByCase, """{"site": "north", "id": "a", "time": "2150-01-01"}""", "time")]
    public async Task AnEventThatCannotBeUsedIsRefusedAndCreatesNoSite(string spec, string body, string field)
    {
        var model = await silo.Model(spec);

        (await Api.Post($"{model}/events", body)).AssertRefused(HttpStatusCode.BadRequest, field);

        Assert.Empty((await Api.Get<ModelDetails>(model)).Sites);
    }

    private Task<SiteStatus> Status(string model) => Api.Get<SiteStatus>($"{model}/sites/north");

    private Task<Prediction[]> Score(string model, string spec, DateTimeOffset start, params int[] hours) =>
        Api.Post<Prediction[]>(
            $"{model}/predictions",
            hours.Select(hour => new PredictionRequest
            {
                Site = "north",
                Id = $"h{hour}",
                Episode = spec == ByCase ? null : "stay",
                Time = start.AddHours(hour),
                Score = 0.1,
            })
        );

    private async Task AssertLearned(string model, params int[] outcomes)
    {
        var expected = SimulatedCases.Posterior(ByCase, outcomes.Select(outcome => new SimulatedCase("north", "", 0.1, outcome)));
        Assert.Equal(expected, (await Eventually.Get(() => Status(model), site => !site.Relearning)).Coefficients);
        var served = (await Api.Get<ModelMetrics>($"{model}/metrics")).Served;
        Assert.Equal((outcomes.Length, outcomes.Sum()), (served.Cases, served.Events));
        await Api.AssertVerifies(model);
    }
}
