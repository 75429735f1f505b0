using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

internal readonly record struct MeasuredCase(DateTime Time, double[] Features, bool Outcome, CaseRisks Risks);

internal readonly record struct LearnedOutcome(Observation Case, bool Event)
{
    /// <summary>As a design of the case's line reads it.</summary>
    public MeasuredCase Under(Designs designs, RevisionModel design)
    {
        var (z, seen) = (new double[design.Dimension], Case with { Inputs = Case.InputsUnder(designs[Case.Version], design) });
        return new(seen.Time, z, Event, seen.Risks(design, z));
    }
}

internal static class LearnedOutcomes
{
    /// <summary>The latest of a version's line, in the order in which they were learned, and as corrected.</summary>
    public static async Task<List<LearnedOutcome>> LatestOutcomes(this SiteJournal journal, Designs designs, int version, int limit)
    {
        var (outcomes, corrected) = (new List<LearnedOutcome>(), new Dictionary<long, OutcomeState>());
        await foreach (var row in journal.Backwards().TakeWhile(_ => outcomes.Count < limit))
        {
            foreach (var change in row.Entries().Select(item => item.Entry).OfType<OutcomeChanged>().Reverse())
            {
                if (change.Revises)
                {
                    corrected.TryAdd(change.Before.LearnedAt, change.After);
                }
                else if (
                    change.Learns
                    && designs.ShareLine(change.Case.Version, version)
                    && outcomes.Count < limit
                    && corrected.GetValueOrDefault(change.After.LearnedAt, change.After) is { Stage: Stage.Learned } outcome
                )
                {
                    outcomes.Add(new(change.Case, outcome.Event));
                }
            }
        }

        outcomes.Reverse();
        return outcomes;
    }
}
