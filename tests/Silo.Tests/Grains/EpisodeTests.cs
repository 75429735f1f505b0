using System.Net;
using System.Text.Json;
using RevisionGrid.Revision;
using RevisionGrid.Silo.Tests.Cli;

namespace RevisionGrid.Silo.Tests.Grains;

public class EpisodeTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Hourly =
        """ "episodes": {"horizonHours": 6}, "outcomeWindowDays": 1, "assumeNoEvent": true, "thresholds": [0.1] """;
    private const string Alone = $$"""{"method": "marblr", {{Hourly}}}""";
    private const string PerStay = """{"method": "marblr", "episodes": {}}""";

    private ApiClient Api => silo.Admin;
    private DateTimeOffset Now => silo.Clock.GetUtcNow();

    [Fact]
    public async Task ALiveFeedGetsTheReplaysRisksAndWardFigures()
    {
        var (model, ward) = (await silo.Model(Alone), new SimulatedWard(1, 45, Now, "north"));
        var (replay, risks, unsent) = (ward.Replay(Alone), new List<double>(), ward.Events.ToList());
        foreach (var hour in ward.Scores.GroupBy(score => score.Time!.Value))
        {
            silo.Clock.SetUtcNow(hour.Key);
            risks.AddRange((await Api.Post<Prediction[]>($"{model}/predictions", hour)).Select(answer => answer.Risk));

            // Events are reported five hours after they happen.
            await Api.Post<EventReceipt[]>($"{model}/events", unsent.Where(one => one.Time <= Now.AddHours(-5)));
            unsent.RemoveAll(one => one.Time <= Now.AddHours(-5));
        }

        await Api.Post<EventReceipt[]>($"{model}/events", unsent);

        Assert.Equal(replay.Revised, risks);
        Assert.Equal(Json(ReplayedEpisodes.Ward(replay, [0.1])), Json(await Api.Get<WardFigures>($"{model}/ward")));
        await AssertCountsAsReplay(model, ward, replay);
    }

    [Fact]
    public async Task AnImportGetsTheReplaysRisksAndKeepsEventsThatMatchNothing()
    {
        const string Spec = $"{{{Hourly}}}";
        var (model, ward) = (await silo.Model(Spec), new SimulatedWard(2, 60, Now.AddDays(-20), "north", "south"));
        EventRequest[] events =
        [
            .. ward.Events,
            ward.Events[0],
            ward.Events[0] with
            {
                Episode = "unknown",
            },
            ward.Events[0] with
            {
                Site = "west",
            },
        ];
        var cases = ward
            .Scores.Select(score => new
            {
                score.Site,
                score.Id,
                score.Score,
                score.Time,
                score.Episode,
            })
            .ToList();

        await Api.Post<ImportProgress>(
            $"{model}/imports",
            new
            {
                fingerprint = "f",
                offset = 0,
                events,
                cases = cases[..500],
            }
        );
        await Api.Post<ImportProgress>(
            $"{model}/imports",
            new
            {
                fingerprint = "f",
                offset = events.Length + 500,
                last = true,
                cases = cases[500..],
            }
        );

        var (replay, exported) = (ward.Replay(Spec), await Export(model));
        Assert.Equal(replay.Revised.Select(risk => CsvText.Number(risk)), ward.Scores.Select(score => exported[score.Id]["risk"]));
        Assert.Equal([1, 0, 1], (await Api.Get<ModelDetails>(model)).Sites.Select(site => site.UnmatchedEvents));
        await AssertCountsAsReplay(model, ward, replay);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(40)]
    public async Task ScoresAndEventsInAnyOrderAndTwiceCountAsInAReplay(int batch)
    {
        const string Spec = """{"method": "marblr", "episodes": {"horizonHours": 6}, "outcomeWindowDays": 9, "assumeNoEvent": true}""";
        var (model, ward) = (await silo.Model(Spec), new SimulatedWard(3, 12, Now.AddDays(-5), "north"));
        object[] calls = [.. ward.Scores, .. ward.Scores.Take(30), .. ward.Events, .. ward.Events];
        new Random(batch).Shuffle(calls);

        foreach (var chunk in calls.Chunk(batch))
        {
            await Api.Post<Prediction[]>($"{model}/predictions", chunk.OfType<PredictionRequest>().ToList());
            await (
                chunk.Any(call => call is EventRequest)
                    ? Api.Post<EventReceipt[]>($"{model}/events", chunk.OfType<EventRequest>().ToList())
                    : Task.CompletedTask
            );
        }

        await AssertCountsAsReplay(model, ward, ward.Replay(Spec));
    }

    [Fact]
    public async Task AScoreThatComesAfterItsNeighboursWereLearnedOverlapsNone()
    {
        var model = await silo.Model(Alone);
        foreach (var hour in new[] { 10, 7, 16, 3, 22, 2 })
        {
            await Score(model, $"h{hour}", Now.AddDays(-5).AddHours(hour));
        }

        var scores = (await Api.Get<EpisodeDetails>($"{model}/sites/north/episodes/stay")).Scores;

        Assert.Equal(["h3", "h10", "h16", "h22"], scores.Where(score => score.Counted).Select(score => score.Id));
        Assert.All(scores.Where(score => !score.Counted), score => Assert.Equal(Uncounted.TooClose, score.Uncounted));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task OneOutcomeSettlesAStayAndMovesToAnEarlierScore()
    {
        var model = await silo.Model(PerStay);
        await Score(model, "second", Now.AddHours(-2), 0.2);
        await Score(model, "third", Now.AddHours(-1), 0.9);

        var receipt = await Api.Post<OutcomeReceipt>(
            $"{model}/outcomes",
            new
            {
                site = "north",
                episode = "stay",
                outcome = 1,
            }
        );
        var again = await Api.Post<OutcomeReceipt>(
            $"{model}/outcomes",
            new
            {
                site = "north",
                id = "third",
                outcome = 1,
            }
        );
        (
            await Api.Post(
                $"{model}/outcomes",
                new
                {
                    site = "north",
                    id = "third",
                    outcome = 0,
                }
            )
        ).AssertRefused(HttpStatusCode.Conflict, "outcome");
        await Score(model, "first", Now.AddHours(-3), 0.1);

        Assert.Equal(
            ("second", OutcomeStatus.Learned, "third", OutcomeStatus.Duplicate),
            (receipt.Id, receipt.Status, again.Id, again.Status)
        );
        var status = await Eventually.Get(() => Api.Get<SiteStatus>($"{model}/sites/north"), site => !site.Relearning);
        Assert.Equal(SimulatedCases.Posterior(PerStay, [new("north", "first", 0.1, 1)]), status.Coefficients);
        var scores = (await Api.Get<EpisodeDetails>($"{model}/sites/north/episodes/stay")).Scores;
        Assert.Equal(
            [(null, 1), (Uncounted.NotFirst, null), (Uncounted.NotFirst, null)],
            scores.Select(score => (score.Uncounted, score.Outcome))
        );

        await Api.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new
            {
                site = "north",
                episode = "stay",
                outcome = 0,
                reason = "Mistyped",
            }
        );
        Assert.Equal((1, 0), await Measured(model));
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task UncountedScoresAreNeverOverdue()
    {
        var (model, ward) = (await silo.Model(PerStay), new SimulatedWard(4, 12, Now.AddDays(-45), "north"));
        await Api.Post<Prediction[]>($"{model}/predictions", ward.Scores);
        Assert.Equal(12, (await Api.Get<SiteStatus>($"{model}/sites/north")).Overdue);

        await Api.Post<OutcomeReceipt[]>(
            $"{model}/outcomes",
            Enumerable
                .Range(0, 12)
                .Select(stay => new
                {
                    site = "north",
                    episode = $"stay{stay}",
                    outcome = stay % 2,
                })
        );

        var status = await Api.Get<SiteStatus>($"{model}/sites/north");
        Assert.Equal((0, 12, ward.Scores.Count - 12), (status.Overdue, status.Learned, status.Uncounted));
        Assert.Equal(6, (await Api.Get<WardFigures>($"{model}/ward")).Events);
    }

    [Fact]
    public async Task DamagedEpisodeRowsAreNoticedAndRebuilt()
    {
        var (model, ward) = (await silo.Model(Alone), new SimulatedWard(5, 15, Now.AddDays(-5), "north"));
        await Api.Post<EventReceipt[]>($"{model}/events", ward.Events);
        await Api.Post<Prediction[]>($"{model}/predictions", ward.Scores);
        var (before, site) = ((await Api.Get($"{model}/ward")).Text, await silo.SiteId(model));

        await silo.FlipBit("episodes", "record", $"site = {site} and name = 'estay3'", position: 30);
        Assert.Contains("episode's row", (await Api.Post<Verification>($"{model}/verify")).Problem!.Message);
        Assert.Equal(before, (await Api.Get($"{model}/ward")).Text);
        await Api.AssertVerifies(model);

        await silo.Execute($"delete from episodes where site = {site} and name = 'estay3'");
        Assert.Single((await Api.Post<RepairResult>($"{model}/repair", new { })).Repaired);
        Assert.Equal(before, (await Api.Get($"{model}/ward")).Text);
        await AssertCountsAsReplay(model, ward, ward.Replay(Alone));
    }

    private static string Json(WardFigures figures) =>
        JsonSerializer.Serialize(
            figures with
            {
                PatientDays = Math.Round(figures.PatientDays!.Value, 6),
                Thresholds = [.. figures.Thresholds.Select(Rounded)],
            }
        );

    private static WardThreshold Rounded(WardThreshold at)
    {
        static WardFlags Round(WardFlags flags) =>
            flags with
            {
                FlaggedPer100PatientDays = Math.Round(flags.FlaggedPer100PatientDays ?? 0, 6),
            };

        return at with
        {
            Original = Round(at.Original),
            Revised = Round(at.Revised),
            Served = Round(at.Served),
        };
    }

    private Task<Prediction> Score(string model, string id, DateTimeOffset time, double score = 0.1) =>
        Api.Post<Prediction>(
            $"{model}/predictions",
            new PredictionRequest
            {
                Site = "north",
                Id = id,
                Episode = "stay",
                Time = time,
                Score = score,
            }
        );

    private async Task<Dictionary<string, Dictionary<string, string>>> Export(string model) =>
        Workspace.Csv((await Api.Get($"{model}/export")).Text).ToDictionary(row => row["id"]);

    private async Task<(long Cases, long Events)> Measured(string model)
    {
        var served = (await Api.Get<ModelMetrics>($"{model}/metrics")).Served;
        return (served.Cases, served.Events);
    }

    /// <summary>Once every window has closed, the same scores have been learned, with the same outcomes.</summary>
    private async Task AssertCountsAsReplay(string model, SimulatedWard ward, ReplayResult replay)
    {
        silo.Clock.Advance(TimeSpan.FromDays(10));
        var labels = ward.Scores.Select((_, row) => replay.Labels[row]).ToList();
        Assert.Equal(
            (labels.Count(label => label.Counts), labels.Count(label => label is { Counts: true, Outcome: true })),
            await Measured(model)
        );
        var exported = await Export(model);
        Assert.Equal(
            labels.Select(label => label.Uncounted is { } why ? ContractJson.Name(why) : $"{(label.Outcome is true ? 1 : 0)}"),
            ward.Scores.Select(score => exported[score.Id]["uncounted"] + exported[score.Id]["outcome"])
        );
        await Api.AssertVerifies(model);
    }
}
