namespace RevisionGrid.Revision;

public static class Replay
{
    private const int RowsPerReport = 16_384;

    /// <summary>
    /// Runs past cases through fresh learners in time order. Uses every core, and gives the same numbers on any number of them.
    /// </summary>
    /// <param name="progress">Told the number of rows done.</param>
    /// <param name="historyPoints">Roughly the most entries to keep of each site's parameter history; 0 keeps none.</param>
    /// <exception cref="RevisionGridException">A score is off its scale, or the cases lack a column that the spec needs.</exception>
    public static ReplayResult Run(RevisionModel model, CaseTable cases, IProgress<int>? progress = null, int historyPoints = 0) =>
        Run(model, cases, progress, historyPoints, keepsIntervals: true);

    /// <param name="keepsIntervals">If false, the result's bounds are empty, which saves 16 bytes a row.</param>
    internal static ReplayResult Run(RevisionModel model, CaseTable cases, IProgress<int>? progress, int historyPoints, bool keepsIntervals)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(cases);
        var result = new ReplayResult(model, cases, keepsIntervals);
        if (model.Window > TimeSpan.Zero && cases.Count > 0 && !cases.HasTimes)
        {
            throw RevisionGridException.Invalid(
                "time",
                "outcomeWindowDays needs each case's time, and these cases have none. Add a time column, or remove the window."
            );
        }

        var rowCounts = new int[cases.SiteNames.Count];
        for (var row = 0; row < cases.Count; row++)
        {
            rowCounts[cases.Site(row)]++;
        }

        var sites = rowCounts
            .Select((rows, site) => new ReplaySite(result, site, historyPoints > 0 ? ((rows - 1) / historyPoints) + 1 : 0))
            .ToArray();
        var lanes = new ReplayLanes(result.Order);
        var stream = new ReplayStream(model, lanes);
        var z = new double[model.Dimension];
        for (var position = 0; position < cases.Count; position++)
        {
            var row = result.Order[position];
            model.Features(cases.Score(row), cases.Inputs(row), z);
            result.Locked[row] = model.Locked(z);
            var (label, treated) = (result.Labels[row], result.Labels.Given(row).Treated);
            stream.Add(lanes.Number(sites[cases.Site(row)]), cases.Time(row), z, label.Outcome, treated, label.Counts);
            if (position % RowsPerReport == 0)
            {
                progress?.Report(position);
            }
        }

        stream.Finish();
        stream.AdoptEverywhere();
        lanes.Drain();
        result.Learners = [.. sites.Select(site => site.Learner)];
        result.Histories = [.. sites.Select(site => site.FinishHistory())];
        result.Alarms = [.. sites.SelectMany(site => site.Alarms).OrderBy(alarm => alarm.Time).ThenBy(alarm => alarm.Row)];
        progress?.Report(cases.Count);
        return result;
    }
}
