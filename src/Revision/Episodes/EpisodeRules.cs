namespace RevisionGrid.Revision;

/// <summary>Which scores of an episode count, and what an event makes of them. Replay, import and the live site all ask here.</summary>
internal static class EpisodeRules
{
    /// <summary>Why a score is passed over for another of its episode; null if it is chosen. No outcome has a say in this.</summary>
    /// <param name="chosen">The time of the episode's nearest chosen score, before or after this one; null if it has none.</param>
    public static Uncounted? PassesOver(this RevisionModel model, DateTime time, DateTime? chosen)
    {
        if (!model.HasEpisodes || chosen is not { } other)
        {
            return null;
        }

        if (model.Horizon is not { } horizon)
        {
            return Uncounted.NotFirst;
        }

        return (time - other).Duration() < horizon ? Uncounted.TooClose : null;
    }

    /// <summary>Only under a horizon does an event end the time at risk. A score after that does not count.</summary>
    public static bool IsAtRisk(this RevisionModel model, DateTime time, FirstEvent? first) =>
        model.Horizon is null || first?.Time is not { } happened || time < happened;

    /// <summary>Whether the event makes the score's outcome 1. If not, the outcome is 0 once the window closes.</summary>
    public static bool Foretells(this RevisionModel model, DateTime time, FirstEvent? first) =>
        model.Horizon is { } horizon ? first?.Time is { } happened && time < happened && happened - time <= horizon : first is not null;

    public static void CheckTakesEvents(this RevisionModel model)
    {
        if (!model.Spec.AssumeNoEvent)
        {
            throw RevisionGridException.Invalid(
                "assumeNoEvent",
                "Events need assumeNoEvent and an outcome window in the spec, to say when a case with no event counts as 0."
            );
        }
    }

    /// <summary>Refuses an event that this model could not turn into outcomes.</summary>
    public static void CheckEvent(this RevisionModel model, DateTime? time)
    {
        model.CheckTakesEvents();
        if (model.Horizon is not null && time is null)
        {
            throw RevisionGridException.Invalid("time", "time is required for an event, because the spec has episodes.horizonHours.");
        }
    }

    /// <summary>Returns the name trimmed. Episodes are compared exactly, as ids are, and within one site.</summary>
    public static string CheckName(string? episode) => Names.Check(episode, "episode", Limits.IdLength);
}
