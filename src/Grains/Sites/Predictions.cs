using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A checked case, ready to be answered.</summary>
internal readonly record struct NewCase(string Id, double Score, DateTime? Time, CaseValue[] Values)
{
    // Databases write a missing date as 1900-01-01.
    private static readonly DateTime Earliest = new(1901, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public static NewCase Check(
        RevisionModel model,
        DateTime now,
        string id,
        double score,
        DateTimeOffset? time,
        IReadOnlyDictionary<string, CaseValue>? values
    )
    {
        model.Original(score);
        if (time?.UtcDateTime is { } given && (given > now + Limits.TimeAhead || given < Earliest))
        {
            throw RevisionGridException.Invalid(
                "time",
                given < Earliest
                    ? $"time {given:u} is before 1901, and probably stands for a missing date. Leave it out to mean now."
                    : $"time {given:u} is more than a day in the future."
            );
        }

        return new(Names.Check(id, "id", Limits.IdLength), score, time?.UtcDateTime, model.Align(values));
    }
}

/// <summary>How a site answers a case.</summary>
internal static class Predictions
{
    public static async ValueTask<Prediction> Predict(this OpenSite site, PredictionRequest request)
    {
        site.CheckName(request.Site);
        var given = NewCase.Check(site.Model.Design, site.Now, request.Id, request.Score, request.Time, request.Values);
        if (site.Find(given.Id) is { Served: var first })
        {
            return Difference(first, given) is { } field
                ? throw RevisionGridException.Conflict(
                    field,
                    $"This id was already predicted with a different {field}. Give each case its own id."
                )
                : site.ToPrediction(first);
        }

        site.RefuseWhileImporting();
        if (!site.Exists)
        {
            await site.Start(request.Site?.Trim() ?? site.Key.Site!, site.Now, imported: false);
        }

        site.AdoptLatest();
        return site.ToPrediction(site.Serve(given, imported: false).Served);
    }

    public static async Task Start(this OpenSite site, string name, DateTime time, bool imported)
    {
        await site.Create(name, imported);
        site.Unadopted = imported ? null : site.Unadopted;
        site.AdoptLatest();
        var revision = site.CutRevision(time);
        if (site.State.Serving.Policy.NewSiteMode is not SiteMode.Live and var mode)
        {
            site.Record(
                mode is SiteMode.Frozen
                    ? new ModeChanged(time, mode, revision, site.State.Learner.Save())
                    : new ModeChanged(time, mode, 0, [])
            );
        }
    }

    public static StoredCase Serve(this OpenSite site, NewCase given, bool imported)
    {
        var (model, state, now) = (site.Model.Design, site.State, site.Now);
        var (answer, means) = state.Answer(model, given.Score, given.Values);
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
        var stored = new StoredCase(served, default);
        site.Record(new Predicted(served), stored);
        site.NextWatch = imported
            ? site.NextWatch
            : Ticks.Earlier(site.NextWatch, now + TimeSpan.FromDays(Math.Min(1, state.Serving.Policy.QuietAfterDays)));
        return stored;
    }

    /// <summary>The answer that the site would give now, and the coefficients behind it.</summary>
    public static (Answer Answer, double[] Means) Answer(this SiteState state, RevisionModel model, double score, CaseValue[] values)
    {
        Span<double> inputs = stackalloc double[values.Length];
        Span<double> z = stackalloc double[model.Dimension];
        model.Encode(values, inputs);
        model.Features(score, inputs, z);
        var means = new double[z.Length];
        (state.Serving.Frozen ?? state.Learner).Means(means);
        var answer = state.Serving.Answer(state.Learner, model.Original(score), z);
        return double.IsFinite(answer.Risk + answer.Revised)
            ? (answer, means)
            : throw new InvalidOperationException("The learner gave a risk that is not a number.");
    }

    public static void AdoptLatest(this OpenSite site)
    {
        if (site.Unadopted is { } others && site.Model.Design.Adopts)
        {
            site.Record(new Adopted(others));
        }

        site.Unadopted = null;
    }

    public static void CheckName(this OpenSite site, string? name)
    {
        if (
            name is not null
            && name != site.Key.Site
            && !(site.Exists && name == site.Row.Name)
            && Names.Fold(Names.Check(name, "site")) != site.Key.Site
        )
        {
            throw RevisionGridException.Invalid(
                "site",
                $"The request names the site '{name}', but was sent to the grain of '{site.Key.Site}'."
            );
        }
    }

    public static void RefuseWhileImporting(this OpenSite site)
    {
        if (site.State.Importing)
        {
            throw SiteTable.ImportUnfinished(site.Model);
        }
    }

    private static string? Difference(ServedCase first, NewCase again) =>
        first.Score != again.Score ? "score"
        : first.TimeGiven && again.Time is { } time && time != first.Time ? "time"
        : !first.Values.AsSpan().SequenceEqual(again.Values) ? "values"
        : null;

    private static Prediction ToPrediction(this OpenSite site, ServedCase served) =>
        new()
        {
            Site = site.Row.Name,
            Id = served.Id,
            Risk = served.Answer.Risk,
            Lower = served.Answer.Lower,
            Upper = served.Answer.Upper,
            Original = site.Model.Design.Original(served.Score),
            Revised = served.Answer.Revised,
            Mode = served.Answer.Mode,
            LimitedBy = served.Answer.LimitedBy,
        };
}
