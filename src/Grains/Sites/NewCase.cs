using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A checked case, ready to be answered.</summary>
internal readonly record struct NewCase(string Id, double Score, DateTime? Time, CaseValue[] Values, string? Episode)
{
    // Databases write a missing date as 1900-01-01.
    private static readonly DateTime Earliest = new(1901, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public static NewCase Check(
        RevisionModel model,
        DateTime now,
        string id,
        double score,
        DateTimeOffset? time,
        IReadOnlyDictionary<string, CaseValue>? values,
        string? episode
    )
    {
        model.CheckScore(score, "score");
        var checkedTime = CheckTime(time, now);
        return new(Names.Check(id, "id", Limits.IdLength), score, checkedTime, model.Align(values), CheckEpisode(model, episode));
    }

    public static string? CheckEpisode(RevisionModel model, string? episode)
    {
        if (model.HasEpisodes)
        {
            return EpisodeRules.CheckName(episode);
        }

        return string.IsNullOrWhiteSpace(episode)
            ? null
            : throw RevisionGridException.Invalid(
                "episode",
                "episode is given, but the model's spec has no episodes, so each score would be learned as a patient of its own. "
                    + "Define a model with episodes."
            );
    }

    public static DateTime? CheckTime(DateTimeOffset? time, DateTime now)
    {
        var given = time?.UtcDateTime;
        if (given < Earliest)
        {
            throw RevisionGridException.Invalid(
                "time",
                $"time {given:u} is before 1901, and probably stands for a missing date. Leave it out to mean now."
            );
        }

        return given > now + Limits.TimeAhead
            ? throw RevisionGridException.Invalid("time", $"time {given:u} is more than a day in the future.")
            : given;
    }

    /// <summary>The first field in which this differs from the case that was answered under its id; null if it is a repeat.</summary>
    public string? DifferenceFrom(ServedCase first)
    {
        if (first.Score != Score)
        {
            return "score";
        }

        if (first.TimeGiven && Time is { } time && time != first.Time)
        {
            return "time";
        }

        if (first.Episode != Episode)
        {
            return "episode";
        }

        return first.Values.AsSpan().SequenceEqual(Values) ? null : "values";
    }
}
