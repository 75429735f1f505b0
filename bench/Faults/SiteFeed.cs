using System.Text.Json;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Faults;

/// <summary>What a site has acknowledged of a simulated case.</summary>
/// <param name="Outcomes">The outcome, and then its correction.</param>
internal sealed record Acknowledged(PredictionRequest Request, Prediction Answer, int Truth, List<int> Outcomes);

/// <summary>A site's only caller. It makes one call at a time, so it knows exactly what each read must show.</summary>
internal sealed class SiteFeed(Calls calls, Feeds model, string name, Random random)
{
    public const int RecentCases = 40;

    // With their outcomes, enough entries for a snapshot.
    private const int FirstCases = 600;

    private readonly Queue<Acknowledged> waiting = [];
    private readonly Dictionary<int, string> revisions = [];
    private volatile KnownMode? mode = new(SiteMode.Live);

    public string Name => name;

    public string Path => $"{model.Path}/sites/{name}";

    public List<Acknowledged> Cases { get; } = [];

    public List<SiteMode> Modes { get; } = [SiteMode.Live];

    public async Task Begin()
    {
        await Predict(FirstCases);
        await SendOutcomes(FirstCases);
        await ReadHistory();
    }

    public async Task Step()
    {
        await (
            random.Next(100) switch
            {
                < 20 => Predict(1),
                < 30 => Predict(random.Next(2, 30)),
                < 42 => SendOutcomes(1),
                < 54 => SendOutcomes(random.Next(2, 40)),
                < 62 => Repeat([Recent()]),
                < 68 => Repeat([.. Cases.TakeLast(RecentCases)]),
                < 72 => RepeatOutcome(Recent()),
                < 75 => Correct(Cases[random.Next(Cases.Count)]),
                < 79 => ChangeMode(),
                < 85 => ReadCase(Recent()),
                < 90 => ReadStatus(),
                < 94 => ReadHistory(),
                _ => ReadMetrics(),
            }
        );
    }

    public void ModeIsChanging() => mode = null;

    public void ModeIs(SiteMode now)
    {
        Modes.Add(now);
        mode = new(now);
    }

    public async Task ReadMetrics()
    {
        var served = (await calls.Get<ModelMetrics>($"{model.Path}/metrics?site={name}")).Served;
        var known = Cases.FindAll(item => item.Outcomes.Count > 0);
        Expect(
            "the metrics' cases and events",
            ((long)known.Count, known.Sum(item => (long)item.Outcomes[^1])),
            (served.Cases, served.Events)
        );
    }

    public void Expect<T>(string what, T expected, T found) =>
        Assert.True(Equals(expected, found), $"At {Path}, {what} should be {expected}, but was {found}.");

    private Acknowledged Recent() => Cases[^random.Next(1, RecentCases + 1)];

    private async Task Predict(int count)
    {
        var start = new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
        var requests = Enumerable
            .Range(Cases.Count, count)
            .Select(number => new PredictionRequest
            {
                Site = name,
                Id = $"case-{number:D7}",
                Score = LogOdds.Sigmoid((random.NextDouble() * 3) - 2.8),
                Time = start.AddMinutes(number * 30),
            })
            .ToList();
        var before = mode;
        var answers = await calls.Send<Prediction>($"{model.Path}/predictions", requests);
        foreach (var (request, answer) in requests.Zip(answers))
        {
            var truth = random.NextDouble() < LogOdds.Sigmoid(LogOdds.Of(request.Score) + 0.5) ? 1 : 0;
            Cases.Add(new(request, answer, truth, []));
            waiting.Enqueue(Cases[^1]);
            if (before is not null && ReferenceEquals(before, mode))
            {
                Expect($"the mode of {request.Id}", before.Mode, answer.Mode);
            }
        }
    }

    private async Task Repeat(List<Acknowledged> cases)
    {
        var answers = await calls.Send<Prediction>($"{model.Path}/predictions", cases.ConvertAll(item => item.Request));
        Assert.All(cases.Zip(answers), pair => Expect("a repeated answer", pair.First.Answer, pair.Second));
    }

    private async Task SendOutcomes(int most)
    {
        var cases = Enumerable.Range(0, Math.Min(most, waiting.Count)).Select(_ => waiting.Dequeue()).ToList();
        if (cases.Count > 0)
        {
            await calls.Send<OutcomeReceipt>($"{model.Path}/outcomes", cases.ConvertAll(OutcomeOf));
            cases.ForEach(item => item.Outcomes.Add(item.Truth));
        }
    }

    private async Task RepeatOutcome(Acknowledged item)
    {
        if (item.Outcomes.Count == 1)
        {
            var receipt = await calls.Post<OutcomeReceipt>($"{model.Path}/outcomes", OutcomeOf(item));
            Expect("a repeated outcome", OutcomeStatus.Duplicate, receipt.Status);
        }
    }

    private OutcomeRequest OutcomeOf(Acknowledged item) =>
        new()
        {
            Site = name,
            Id = item.Request.Id,
            Outcome = item.Truth,
        };

    private async Task Correct(Acknowledged item)
    {
        if (item.Outcomes.Count == 1)
        {
            var correction = new CorrectionRequest
            {
                Site = name,
                Id = item.Request.Id,
                Outcome = 1 - item.Truth,
                Reason = "Simulated.",
            };
            await calls.Post<OutcomeReceipt>($"{model.Path}/corrections", correction);
            item.Outcomes.Add(1 - item.Truth);
        }
    }

    private Task ChangeMode()
    {
        SiteMode[] modes = [SiteMode.Live, SiteMode.Live, SiteMode.Shadow, SiteMode.Frozen];
        var (next, isForModel) = (modes[random.Next(modes.Length)], random.Next(3) == 0);
        var revision = next is SiteMode.Frozen && !isForModel ? Math.Max(1, revisions.Keys.Max() - random.Next(3)) : (int?)null;
        return model.ChangeMode(
            new()
            {
                Mode = next,
                Revision = revision,
                Reason = "Simulated.",
            },
            isForModel ? null : this
        );
    }

    private async Task ReadCase(Acknowledged item)
    {
        var found = await calls.Get<CaseDetails>($"{Path}/cases/{item.Request.Id}");
        var outcome = item.Outcomes.Count > 0 ? item.Outcomes[^1] : (int?)null;
        Expect(
            "a case's risk, time and outcome",
            (item.Answer.Risk, item.Request.Time!.Value, outcome),
            (found.Risk, found.Time, found.Outcome)
        );
    }

    private async Task ReadStatus()
    {
        var listed = (await calls.Get<ModelDetails>(model.Path)).Sites.SingleOrDefault(site => site.Site == name);
        var expected = ((long)Cases.Count, (long)(Cases.Count - waiting.Count));
        Expect("the listed cases and outcomes", expected, (listed?.Cases ?? -1, listed?.Outcomes ?? -1));
        var status = await calls.Get<SiteStatus>(Path);
        Expect("the status's cases and outcomes", expected, (status.Cases, status.Outcomes));
    }

    private async Task ReadHistory()
    {
        var page = (await calls.Get<Page<StoredRevision>>($"{Path}/history?limit=20")).Items;
        foreach (var (place, revision) in page.Index())
        {
            var text = JsonSerializer.Serialize(revision, ContractJson.Options);
            revisions.TryAdd(revision.Revision, text);
            Expect("a revision", (page[0].Revision - place, revisions[revision.Revision]), (revision.Revision, text));
        }
    }

    // A class, so that a change to the same mode can be told from no change.
    private sealed record KnownMode(SiteMode Mode);
}
