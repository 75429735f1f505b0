using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Gives a model its next version. Each site then finds itself behind, and follows.</summary>
internal sealed record NewVersion(ModelVersion Next, string Differences) : GovernedChange
{
    public static RevisionGridException Overtaken() =>
        RevisionGridException.Conflict("version", "The model has had another version since this was asked for. Look at it, and ask again.");

    /// <summary>Null if the latest version is already what is asked for, as it is when a request is repeated.</summary>
    public static NewVersion? For(ModelRecord model, VersionRequest request)
    {
        var (latest, next) = (model.Designs.Versions[^1], Check(model, request));
        var isSameSpec = SpecJson.Write(latest.Spec) == SpecJson.Write(next.Spec);

        // A vendor's next model may well have the same spec, so only the reason tells it from a repeat.
        var isRepeat =
            latest is { Start: VersionStart.Fresh, Reason: { } reason }
            && reason.StartsWith(Names.CheckText(request.Reason, "reason"), StringComparison.Ordinal);
        return isSameSpec && (next.Start is VersionStart.Fresh ? isRepeat : next.Line == latest.Line)
            ? null
            : new(next, SpecDifferences.Between(latest.Spec, next.Spec));
    }

    /// <summary>The version that a request would add.</summary>
    public static ModelVersion Check(ModelRecord model, VersionRequest request)
    {
        var (versions, number) = (model.Designs.Versions, model.Version + 1);
        if (request is { BackTo: { } back, Spec: null, Start: null })
        {
            var earlier = Numbered(model, back, "backTo");
            return new()
            {
                Version = number,
                Spec = model.Designs[back].Spec,
                Start = VersionStart.Relearn,
                Line = earlier.Line,
                BackTo = back,
            };
        }

        if (request is not { BackTo: null, Spec: { } given, Start: VersionStart.Fresh or VersionStart.Relearn })
        {
            throw RevisionGridException.Invalid(
                request.BackTo is not null ? "backTo"
                    : request.Spec is null ? "spec"
                    : "start",
                "Give spec with start, which is relearn or fresh; or else backTo alone."
            );
        }

        var spec = new RevisionModel(given).Spec;
        if (request.Start is VersionStart.Fresh)
        {
            return new()
            {
                Version = number,
                Spec = spec,
                Start = VersionStart.Fresh,
                Line = number,
            };
        }

        // Every version of the line will be read under this one, the first included.
        foreach (var other in versions.Where(other => other.Line == versions[^1].Line))
        {
            RefuseOtherMeaning(model.Designs[other.Version], new(spec));
        }

        return new()
        {
            Version = number,
            Spec = spec,
            Start = VersionStart.Relearn,
            Line = versions[^1].Line,
        };
    }

    public static ModelVersion Numbered(ModelRecord model, int version, string field) =>
        model.Designs.Versions.ElementAtOrDefault(version - 1)
        ?? throw RevisionGridException.NotFound(field, $"The model has no version {version}. Its versions run from 1 to {model.Version}.");

    public override string Describe() =>
        Next switch
        {
            { BackTo: { } back } => $"Go back to version {back}, as version {Next.Version}: {Differences}",
            { Start: VersionStart.Fresh } => $"Start version {Next.Version} fresh, without what has been learned: {Differences}",
            _ => $"Relearn as version {Next.Version}: {Differences}",
        };

    public override Task Apply(ChangeTarget target, Act act)
    {
        var model = target.Model;
        if (model.Designs.Versions.ElementAtOrDefault(Next.Version - 1) is { } stored)
        {
            return (stored.Line, SpecJson.Write(stored.Spec)) == (Next.Line, SpecJson.Write(Next.Spec))
                ? Task.CompletedTask
                : throw Overtaken();
        }

        return target.Store(act, "version.added", async connection =>
        {
            await VersionTable.Add(connection, model, Next with { Time = act.Time, By = act.By, Reason = act.Reason });
            await ModelTable.WakeSites(connection, model);
            return $"{Describe()}. {SpecJson.Write(Next.Spec)}";
        });
    }

    private static void RefuseOtherMeaning(RevisionModel before, RevisionModel after)
    {
        static string Kind(RevisionModel model, int input) =>
            model.VariableAt(input) switch
            {
                null => "a challenger",
                { Levels: null } => "a number",
                _ => "a category",
            };

        var changed = after
            .PlacesIn(before)
            .Index()
            .Where(place => place.Item >= 0 && Kind(before, place.Item) != Kind(after, place.Index));
        var fault = (before.Spec.ScoreScale != after.Spec.ScoreScale, before.Spec.Episodes != after.Spec.Episodes) switch
        {
            (true, _) => "The stored scores are on another scale.",
            (_, true) => "The stored outcomes were counted under other episodes.",
            _ => changed
                .Select(place =>
                    $"The stored cases have '{after.InputNames[place.Index]}' as {Kind(before, place.Item)}. Give it a new name."
                )
                .FirstOrDefault(),
        };
        if (fault is not null)
        {
            throw RevisionGridException.Invalid("start", $"This spec cannot be relearned. {fault} A fresh start takes any spec.");
        }
    }
}
