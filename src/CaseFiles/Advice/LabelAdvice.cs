using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>What a spec makes of a history's episodes and events, and signs that it is mistaken.</summary>
internal static class LabelAdvice
{
    /// <summary>For an import, which has no findings to say this in.</summary>
    public static string Counted(RevisionModel model, CaseTable cases, TableLabels labels)
    {
        var counted = CellText.Count(Enumerable.Range(0, cases.Count).Count(row => labels[row].Counts), "score");
        var later = model.Horizon is null ? " What is learned from first scores is applied to later ones." : "";
        return $"In {CellText.Count(cases.Episodes.Count, "episode")}, {counted} can be learned and measured.{later}";
    }

    public static IEnumerable<string> Warnings(RevisionModel model, CaseTable cases, TableLabels labels)
    {
        var overruled = Enumerable.Range(0, cases.Count).Count(row => cases.Outcome(row) == false && labels[row].Outcome == true);
        if (overruled > 0)
        {
            yield return $"The outcome is 0 in {CellText.Count(overruled, "row")} that an event makes 1. The event is believed.";
        }

        if (model.Horizon is null || cases.Events.Count == 0)
        {
            yield break;
        }

        var withEvent = cases.Events.Select(reported => cases.Episodes[reported.Row]).Distinct().Count();
        var foretold = Enumerable
            .Range(0, cases.Count)
            .Count(row => labels[row].Counts && model.Foretells(cases.Time(row)!.Value, labels.EventOf(row)));
        if (2 * foretold < withEvent)
        {
            yield return $"In {CellText.Count(withEvent - foretold, "episode")} of the {withEvent} with an event, "
                + "no counted score falls within the horizon before it. Check the events' dates and time zone against the scores'.";
        }
    }
}
