namespace RevisionGrid.Grains;

/// <summary>How a site answers a case.</summary>
internal sealed class Predictions(SiteLedger site, NewSite newSite, Adoption adoption, FeedWatch feedWatch)
{
    public async ValueTask<Prediction> Predict(PredictionRequest request)
    {
        site.CheckName(request.Site);
        var given = NewCase.Check(site.Design, site.Now, request.Id, request.Score, request.Time, request.Values);
        if (site.Find(given.Id) is { Served: var first })
        {
            return given.DifferenceFrom(first) is { } field
                ? throw RevisionGridException.Conflict(
                    field,
                    $"This id was already predicted with a different {field}. Give each case its own id."
                )
                : ToPrediction(first);
        }

        site.RefuseWhileImporting();
        if (!site.Exists)
        {
            await newSite.Start(request.Site?.Trim() ?? site.Key.Site!, site.Now, imported: false);
        }

        adoption.AdoptLatest();
        var served = Serve(given, imported: false).Served;
        feedWatch.CaseArrived(served.RecordedAt);
        return ToPrediction(served);
    }

    public StoredCase Serve(NewCase given, bool imported)
    {
        var (state, now) = (site.State, site.Now);
        var (answer, means) = state.Answer(given.Score, given.Values);
        var served = new ServedCase(
            given.Id,
            state.Sequence + 1,
            given.Time ?? now,
            given.Time is not null,
            now,
            imported,
            given.Score,
            given.Values,
            answer,
            means
        );
        return site.Record(new Predicted(served), before: null);
    }

    private Prediction ToPrediction(ServedCase served) =>
        new()
        {
            Site = site.Row.Name,
            Id = served.Id,
            Risk = served.Answer.Risk,
            Lower = served.Answer.Lower,
            Upper = served.Answer.Upper,
            Original = site.Design.Original(served.Score),
            Revised = served.Answer.Revised,
            Mode = served.Answer.Mode,
            LimitedBy = served.Answer.LimitedBy,
        };
}
