using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

/// <summary>An item of a batch that was refused, with the status that it would have had alone.</summary>
internal sealed record RefusedItem(string? Site, string? Id, string Error, string? Field, int Status)
{
    // The longest valid id, in characters that each take two units, comes back whole.
    private const int EchoLength = 2 * Limits.IdLength;

    public static RefusedItem Of(string? site, string? id, Refusal refusal) =>
        new(Names.Cut(site, EchoLength), Names.Cut(id, EchoLength), refusal.Message, refusal.Field, Problems.StatusOf(refusal.Kind));
}

internal static class CaseRoutes
{
    // Enough to fill a commit. Calling 10,000 sites at once only holds more in memory.
    private const int SitesAtOnce = 256;

    private static readonly Verb<PredictionRequest, Prediction> Predict = new(
        request => (request.Site, request.Id),
        (site, request) => site.Predict(request),
        (site, requests) => site.PredictMany(requests)
    );

    private static readonly Verb<OutcomeRequest, OutcomeReceipt> Update = new(
        request => (request.Site, request.Id),
        (site, request) => site.Update(request),
        (site, requests) => site.UpdateMany(requests)
    );

    private static readonly Verb<CorrectionRequest, OutcomeReceipt> Correct = new(
        request => (request.Site, request.Id),
        (site, request) => site.Correct(request),
        (site, requests) => site.CorrectMany(requests)
    );

    private static readonly Verb<EventRequest, EventReceipt> Report = new(
        request => (request.Site, request.Id),
        (site, request) => site.Report(request),
        (site, requests) => site.ReportMany(requests)
    );

    public static void MapCases(this RouteGroupBuilder api)
    {
        api.MapPost("/models/{model}/predictions", (string model, HttpRequest request, IGrainFactory grains) =>
                Predict.Handle(model, request, grains)
            )
            .Needs(Permission.Predict)
            .TakesOneOrMany<PredictionRequest, Prediction>()
            .WithSummary(
                "Revise a case's score, or up to 10,000. A repeat gives the first answer; the same id with other content gives 409."
            );

        api.MapPost("/models/{model}/outcomes", (string model, HttpRequest request, IGrainFactory grains) =>
                Update.Handle(model, request, grains)
            )
            .Needs(Permission.Predict)
            .TakesOneOrMany<OutcomeRequest, OutcomeReceipt>()
            .WithSummary("Give a case its outcome, or up to 10,000. An unknown case gives 404, and a different outcome 409.");

        api.MapPost("/models/{model}/events", (string model, HttpRequest request, IGrainFactory grains) =>
                Report.Handle(model, request, grains)
            )
            .Needs(Permission.Predict)
            .TakesOneOrMany<EventRequest, EventReceipt>()
            .WithSummary(
                "Report or withdraw an event by episode or id, or up to 10,000. One that matches no case yet is kept and counted."
            );

        api.MapPost("/models/{model}/corrections", (string model, HttpRequest request, IGrainFactory grains) =>
                Correct.Handle(model, request, grains)
            )
            .Needs(Permission.Predict)
            .TakesOneOrMany<CorrectionRequest, OutcomeReceipt>()
            .WithSummary("Correct an outcome, or withdraw it with null; or up to 10,000. The site relearns once; past answers stand.");
    }

    private sealed record Verb<TRequest, TAnswer>(
        Func<TRequest, (string? Site, string? Id)> Identify,
        Func<ISiteGrain, TRequest, Task<TAnswer>> One,
        Func<ISiteGrain, TRequest[], Task<BatchItem<TAnswer>[]>> Many
    )
        where TRequest : class
    {
        public async Task<IResult> Handle(string model, HttpRequest request, IGrainFactory grains)
        {
            using var body = await RequestBody.Read(request);
            if (body.IsArray)
            {
                return Results.Ok(await Batch(model, body.Many<TRequest>(), grains));
            }

            var one = body.One<TRequest>();
            return Results.Ok(await One(grains.OwnSite(model, Identify(one).Site), one));
        }

        private async Task<object?[]> Batch(string model, List<(TRequest? Request, RefusedItem? Refused)> items, IGrainFactory grains)
        {
            var answers = items.Select(object? (item) => item.Refused).ToArray();
            var (bySpelling, bySite) = (new Dictionary<string, List<int>>(), new Dictionary<string, List<int>>());
            for (var i = 0; i < answers.Length; i++)
            {
                try
                {
                    if (items[i].Request is { } request)
                    {
                        IndexesOf(Identify(request).Site ?? "").Add(i);
                    }
                }
                catch (RevisionGridException error)
                {
                    Refuse(i, Refusal.Of(error));
                }
            }

            // A site that cannot be reached fails the whole request, which is safe to repeat. So does a model that does not exist.
            await (
                bySite.Count == 0
                    ? grains.OwnModel(model).GetSpec()
                    : Parallel.ForEachAsync(bySite, new ParallelOptions { MaxDegreeOfParallelism = SitesAtOnce }, async (site, _) =>
                    {
                        var results = await Many(grains.OwnSite(model, site.Key), [.. site.Value.Select(i => items[i].Request!)]);
                        foreach (var (i, result) in site.Value.Zip(results))
                        {
                            answers[i] = result.Error is { } refusal ? Refuse(i, refusal) : result.Value;
                        }
                    })
            );
            return answers;

            // Spellings of one site share a list, which keeps their cases in the order sent.
            List<int> IndexesOf(string spelling)
            {
                if (!bySpelling.TryGetValue(spelling, out var indexes))
                {
                    var folded = Names.Fold(CallerContext.Current.Confine(Names.Check(spelling, "site"))!);
                    bySpelling[spelling] = indexes = bySite.TryGetValue(folded, out var shared) ? shared : bySite[folded] = [];
                }

                return indexes;
            }

            object Refuse(int i, Refusal refusal)
            {
                var (site, id) = Identify(items[i].Request!);
                return answers[i] = RefusedItem.Of(site, id, refusal);
            }
        }
    }
}
