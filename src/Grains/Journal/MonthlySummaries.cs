using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A summary is of the cases that one version answered in one month.</summary>
internal readonly record struct SummaryKey(int Month, int Version);

/// <summary>What a run of journal entries adds to each month's summary.</summary>
internal sealed class MonthlySummaries(Designs designs)
{
    public Designs Designs { get; set; } = designs;

    public Dictionary<SummaryKey, MonthSummary> Months { get; } = [];

    public void Add(Entry entry)
    {
        if (entry is Predicted { Case: var served })
        {
            var model = Designs.Of(served);
            Month(served.Time, served.Version).AddCase(model.Original(served.Score), served.Inputs(model), served.Imported);
        }
        else if (entry is OutcomeChanged change)
        {
            Add(change.Case, change.Before, -1);
            Add(change.Case, change.After, 1);
        }
        else if (entry is Expired expired)
        {
            Array.ForEach(expired.Months, month =>
                Month(MonthSummary.StartOf(month.Key.Month), month.Key.Version).MergeBytes(month.Summary)
            );
        }
    }

    public void Add(Observation seen, OutcomeState outcome, int weight)
    {
        if (outcome is { IsKnown: true, Uncounted: null })
        {
            Month(seen.Time, seen.Version).AddOutcome(outcome.Treated, weight);
        }

        if (outcome.Stage is Stage.Learned)
        {
            var model = Designs[seen.Version];
            var risks = seen.Risks(model, stackalloc double[model.Dimension]);
            Month(seen.Time, seen.Version).Measure(seen.Inputs, risks, outcome.Event, weight, DailySavings.DayOf(seen.Time));
        }
    }

    private MonthSummary Month(DateTime time, int version)
    {
        var month = new SummaryKey(MonthSummary.MonthOf(time), version);
        return Months.TryGetValue(month, out var summary) ? summary : Months[month] = new MonthSummary(Designs[version]);
    }
}
