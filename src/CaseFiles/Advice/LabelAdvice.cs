using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Signs that a history's episodes or events are not what the spec takes them for.</summary>
internal static class LabelAdvice
{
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
