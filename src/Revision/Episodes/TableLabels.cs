namespace RevisionGrid.Revision;

/// <summary>A table's rows as one model sees them: which count, and their outcomes once the events are applied.</summary>
internal sealed class TableLabels
{
    private readonly RevisionModel model;
    private readonly CaseTable cases;
    private readonly EpisodeLabeller<int> labeller;
    private readonly int[]? outcomeRows;
    private readonly ScoreLabel[]? labels;
    private readonly DateTime latest;

    /// <param name="order">The table's <see cref="CaseTable.TimeOrder"/>.</param>
    /// <exception cref="RevisionGridException">The table's columns, events or outcomes do not fit the spec.</exception>
    public TableLabels(RevisionModel model, CaseTable cases, int[] order)
    {
        (this.model, this.cases) = (model, cases);
        CheckColumns();
        latest = cases.HasTimes ? cases.Time(order[^1])!.Value : DateTime.MaxValue;
        labeller = new(model);
        foreach (var (row, time) in cases.Events)
        {
            labeller.AddEvent(Key(row), time);
        }

        if (!model.HasEpisodes && cases.Events.Count == 0)
        {
            return;
        }

        outcomeRows = model.HasEpisodes && model.Horizon is null ? OutcomeRows(order) : null;
        labels = new ScoreLabel[cases.Count];
        foreach (var row in order)
        {
            labels[row] = labeller.Label(Key(row), cases.Time(row) ?? default, Given(row).Outcome);
        }
    }

    public ScoreLabel this[int row] => labels?[row] ?? new(cases.Outcome(row), null);

    /// <summary>What the table says of a row, events apart. Without a horizon, an outcome on any row of a stay is the stay's.</summary>
    public (bool? Outcome, bool Treated) Given(int row)
    {
        var source = cases.Outcome(row) is null && outcomeRows?[Key(row)] is >= 0 and var other ? other : row;
        return (cases.Outcome(source), cases.Treated(source) || cases.Treated(row));
    }

    /// <summary>The event reported for the row's episode, or for the row itself on a model without episodes.</summary>
    public FirstEvent? EventOf(int row) => labeller.EventOf(Key(row));

    /// <summary>Each row's outcome after <c>assumeNoEvent</c> and <c>learnFromTreated</c>; null where there is none to measure.</summary>
    public bool?[] OutcomesToMeasure()
    {
        var outcomes = new bool?[cases.Count];
        for (var row = 0; row < outcomes.Length; row++)
        {
            var label = this[row];
            outcomes[row] = label.Counts ? model.ToMeasure(label.Outcome, Given(row).Treated, cases.Time(row) ?? default, latest) : null;
        }

        return outcomes;
    }

    /// <summary>The row's outcome as far as the table knows it, whether or not it counts and its window has closed.</summary>
    public bool? OutcomeSoFar(int row) => model.ToLearn(this[row].Outcome, Given(row).Treated);

    /// <summary>Whether the row would be measured, but that <c>assumeNoEvent</c> waits for its window.</summary>
    public bool IsStillOpen(int row) =>
        model.Spec.AssumeNoEvent && this[row].Counts && !model.IsWindowClosed(cases.Time(row) ?? default, latest);

    private int Key(int row) => model.HasEpisodes ? cases.Episodes[row] : row;

    private void CheckColumns()
    {
        if (cases.Count > 0 && model.HasEpisodes && !cases.HasEpisodes)
        {
            throw RevisionGridException.Invalid(
                "episode",
                "The spec has episodes, so each case must name its episode, and these cases name none. Add an episode column."
            );
        }

        if (cases.Count > 0 && model.Horizon is not null && !cases.HasTimes)
        {
            throw RevisionGridException.Invalid(
                "time",
                "episodes.horizonHours needs each score's time, and these cases have none. Add a time column, or remove the horizon."
            );
        }
    }

    /// <summary>For each episode, its earliest row with an outcome, or -1.</summary>
    private int[] OutcomeRows(int[] order)
    {
        var rows = new int[cases.Episodes.Count];
        Array.Fill(rows, -1);
        foreach (var row in order.Where(row => cases.Outcome(row) is not null))
        {
            ref var earliest = ref rows[Key(row)];
            earliest = earliest < 0 ? row : earliest;
            if (cases.Outcome(earliest) != cases.Outcome(row))
            {
                throw RevisionGridException.Invalid(
                    "outcome",
                    $"The episode \"{Spelling.Printable(cases.Episode(row)!)}\" has outcome 0 on some rows and 1 on others, "
                        + "but without a horizon a stay has one outcome. If a score is the risk of an event in the next hours, "
                        + "set episodes.horizonHours (--horizon-hours)."
                );
            }
        }

        return rows;
    }
}
