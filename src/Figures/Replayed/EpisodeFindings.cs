using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>What a replay found of its episodes.</summary>
/// <param name="Counted">Scores that count, whether or not their outcome is known by the end.</param>
/// <param name="CountedEvents">Those of them whose outcome is 1.</param>
/// <param name="Uncounted">The other scores, by reason.</param>
internal sealed record EpisodeFindings(int Counted, int CountedEvents, IReadOnlyDictionary<string, int> Uncounted, WardFigures Ward)
{
    /// <summary>Null if the model has no episodes.</summary>
    public static EpisodeFindings? Of(ReplayResult replay)
    {
        if (!replay.Model.HasEpisodes)
        {
            return null;
        }

        var uncounted = replay.Order.Select(replay.WhyUncounted).OfType<Uncounted>().CountBy(why => why).OrderBy(why => why.Key).ToArray();
        return new(
            replay.Cases.Count - uncounted.Sum(why => why.Value),
            replay.Order.Count(row => replay.Labels[row] is { Counts: true, Outcome: true }),
            uncounted.ToDictionary(why => ContractJson.Name(why.Key), why => why.Value),
            ReplayedEpisodes.Ward(replay, replay.Model.Spec.Thresholds)
        );
    }
}
