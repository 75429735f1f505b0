namespace RevisionGrid.Grains;

/// <summary>One of the things that a feed can send about a case.</summary>
/// <param name="PassOn">Sends requests to the site that this one is an alias of.</param>
/// <param name="Corrects">Whether an answer says that the site has to relearn.</param>
internal sealed record CaseVerb<TRequest, TAnswer>(
    Func<TRequest, (string? Id, string? Episode)> Names,
    Func<OpenSite, TRequest, Caller, ValueTask<TAnswer>> Step,
    Func<ISiteGrain, IEnumerable<TRequest>, Task<BatchItem<TAnswer>[]>> PassOn,
    Predicate<TAnswer> Corrects
);

internal static class CaseVerbs
{
    public static readonly CaseVerb<PredictionRequest, Prediction> Predict = new(
        request => (request.Id, request.Episode),
        (site, request, _) => site.Predictions.Predict(request),
        (other, requests) => other.PredictMany([.. requests.Select(request => request with { Site = null })]),
        _ => false
    );

    public static readonly CaseVerb<OutcomeRequest, OutcomeReceipt> Update = new(
        request => (request.Id, request.Episode),
        (site, request, caller) => site.Outcomes.Update(request, caller),
        (other, requests) => other.UpdateMany([.. requests.Select(request => request with { Site = null })]),
        receipt => receipt.Corrected
    );

    public static readonly CaseVerb<CorrectionRequest, OutcomeReceipt> Correct = new(
        request => (request.Id, request.Episode),
        (site, request, caller) => site.Outcomes.Correct(request, caller),
        (other, requests) => other.CorrectMany([.. requests.Select(request => request with { Site = null })]),
        receipt => receipt.Corrected
    );

    public static readonly CaseVerb<EventRequest, EventReceipt> Report = new(
        request => (request.Id, request.Episode),
        (site, request, caller) => site.Events.Report(request, caller),
        (other, requests) => other.ReportMany([.. requests.Select(request => request with { Site = null })]),
        receipt => receipt.Corrected
    );
}
