using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>What a run of journal entries adds to each month's summary.</summary>
internal sealed class MonthlySummaries(RevisionModel model)
{
    public Dictionary<int, MonthSummary> Months { get; } = [];

    public void Add(Entry entry)
    {
        if (entry is Predicted { Case: var served })
        {
            Month(served.Time).AddCase(model.Original(served.Score), served.Inputs(model), served.Imported);
        }
        else if (entry is OutcomeChanged change)
        {
            Add(change.Case, change.Before, -1);
            Add(change.Case, change.After, 1);
        }
    }

    public void Add(Observation seen, OutcomeState outcome, int weight)
    {
        if (outcome is { IsKnown: true, Uncounted: null })
        {
            Month(seen.Time).AddOutcome(outcome.Treated, weight);
        }

        if (outcome.Stage is Stage.Learned)
        {
            var risks = seen.Risks(model, stackalloc double[model.Dimension]);
            Month(seen.Time).Measure(seen.Inputs, risks, outcome.Event, weight, DailySavings.DayOf(seen.Time));
        }
    }

    private MonthSummary Month(DateTime time)
    {
        var month = MonthSummary.MonthOf(time);
        return Months.TryGetValue(month, out var summary) ? summary : Months[month] = new MonthSummary(model);
    }
}
