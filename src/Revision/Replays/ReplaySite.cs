namespace RevisionGrid.Revision;

/// <summary>One site in a replay: its learner, alarms and history. Writes only its own rows of the result.</summary>
/// <param name="historyEvery">Outcomes between entries of the history; 0 for no history.</param>
internal sealed class ReplaySite(ReplayResult result, int site, int historyEvery)
{
    private readonly SiteAlarms alarms = new();
    private readonly List<AlarmRing> rings = [];
    private readonly List<StoredRevision> history = [];
    private readonly double[] z = new double[result.Model.Dimension];
    private DateTime learnedAt;

    public int? Number { get; set; }

    public SiteLearner Learner { get; } = new(result.Model);

    public List<ReplayAlarm> Alarms { get; } = [];

    public void Predict(int row)
    {
        var cases = result.Cases;
        result.Model.Features(cases.Score(row), cases.Inputs(row), z);
        (result.Revised[row], var lower, var upper) = Learner.Predict(z);
        if (result.Lower.Length > 0)
        {
            (result.Lower[row], result.Upper[row]) = (lower, upper);
        }

        if (historyEvery > 0 && history.Count == 0)
        {
            Record(cases.Time(row) ?? default);
        }
    }

    public void Learn(int row)
    {
        var cases = result.Cases;
        var outcome = result.Outcomes[row] == true;
        var time = cases.Time(row);
        result.Model.Features(cases.Score(row), cases.Inputs(row), z);
        Learner.Learn(z, outcome, time);
        alarms.Observe(result.Revised[row], result.Revised[row], result.Locked[row], outcome, time ?? default, rings);
        foreach (var ring in rings)
        {
            Alarms.Add(
                new ReplayAlarm(cases.SiteNames[site], ring.Kind, row, time, ring.Case, ring.Since, time is null ? null : ring.SinceTime)
            );
        }

        rings.Clear();
        learnedAt = time + result.Model.Window ?? default;
        if (historyEvery > 0 && Learner.Learned >= history[^1].Learned + historyEvery)
        {
            Record(learnedAt);
        }
    }

    public IReadOnlyList<StoredRevision> FinishHistory()
    {
        if (history.Count > 0 && Learner.Learned > history[^1].Learned)
        {
            Record(learnedAt);
        }

        return history;
    }

    private void Record(DateTime time) =>
        history.Add(
            new StoredRevision
            {
                Revision = history.Count,
                Time = new DateTimeOffset(time.Ticks, TimeSpan.Zero),
                Learned = Learner.Learned,
                Coefficients = Learner.Coefficients(),
                ShiftChance = Learner.ShiftChance,
                ExpertWeights = Learner.ExpertWeights,
            }
        );
}
