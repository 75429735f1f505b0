namespace RevisionGrid.Grains;

/// <summary>How a site answers a case.</summary>
internal sealed class Predictions(
    SiteLedger site,
    NewSite newSite,
    Adoption adoption,
    FeedWatch feedWatch,
    Counting counting,
    Events events,
    Outcomes outcomes,
    EarlyOutcomes early,
    FeedGuard guard,
    Sweep sweep
)
{
    private readonly FarTimes farTimes = new(site);

    public async ValueTask<Prediction> Predict(PredictionRequest request)
    {
        site.CheckName(request.Site);

        // A repeat is read as it was the first time, under the version that answered it.
        var first = site.Find(request.Id?.Trim() ?? "")?.Served;
        var design = first is null ? site.Design : site.Designs.Of(first);
        var values = site.Designs.For(design, request.Values);
        var given = NewCase.Check(design, site.Now, request.Id!, request.Score, request.Time, values, request.Episode);
        if (first is not null)
        {
            return given.DifferenceFrom(first) is { } field ? throw Repeated(field) : ToPrediction(first);
        }

        site.RefuseWhileImporting();
        site.RequireOpen(request.Site);
        farTimes.RefuseExpired(given.Time);
        if (!site.Exists)
        {
            await newSite.Start(request.Site?.Trim() ?? site.Key.Site!, site.Now, imported: false);
        }

        await sweep.CatchUp();
        adoption.AdoptLatest();
        var kept = site.State.UnmatchedEvents > 0 ? await early.Take(given) : null;
        var stored = await Serve(given, imported: false);
        await (kept is null ? ValueTask.CompletedTask : outcomes.Give(stored, kept));

        var served = stored.Served;
        farTimes.Tell(served);
        feedWatch.CaseArrived(served.RecordedAt);
        return ToPrediction(served);
    }

    /// <summary>Looks up together what answering these will need.</summary>
    public ValueTask Prepare(IEnumerable<(string Id, string? Episode)> cases) =>
        site.Design.HasEpisodes || site.State.UnmatchedEvents > 0 ? site.Episodes.Fetch(events.KeysFor(cases)) : ValueTask.CompletedTask;

    public async ValueTask<StoredCase> Serve(NewCase given, bool imported)
    {
        var (state, now) = (site.State, site.Now);
        var uncounted = given.Episode is null ? null : await counting.Place(given.Episode, given.Time ?? now);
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
        )
        {
            Episode = given.Episode,
            Version = state.Version,
            IsFarBack = !imported && farTimes.IsFarBack(given.Time),
        };
        var stored = site.Record(new Predicted(served, uncounted), before: null);
        guard.ActOn([.. state.Findings], Ticks.Earlier(now, served.Time));
        return await events.Meet(stored);
    }

    private RevisionGridException Repeated(string field)
    {
        var remedy = site.Design.HasEpisodes
            ? "Give each score its own id, and name its stay in episode."
            : "If one stay is scored many times, new ids alone would have its event learned many times over: "
                + "use a model with episodes in its spec. Otherwise give each case its own id.";
        return RevisionGridException.Conflict(field, $"This id was already predicted with a different {field}. {remedy}");
    }

    private Prediction ToPrediction(ServedCase served) =>
        new()
        {
            Site = site.Row.Name,
            Id = served.Id,
            Risk = served.Answer.Risk,
            Lower = served.Answer.Lower,
            Upper = served.Answer.Upper,
            Original = site.Designs.Of(served).Original(served.Score),
            Revised = served.Answer.Revised,
            Mode = served.Answer.Mode,
            LimitedBy = served.Answer.LimitedBy,
            Version = served.Version,
            Warning = served.Warning,
        };
}
