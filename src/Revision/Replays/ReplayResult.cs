namespace RevisionGrid.Revision;

/// <summary>
/// What revision would have done. Arrays by row are in the table's order, and lists by site in the order of its site names.
/// </summary>
public sealed class ReplayResult
{
    internal ReplayResult(RevisionModel model, CaseTable cases, bool keepsIntervals)
    {
        (Model, Cases) = (model, cases);
        Order = cases.TimeOrder();
        Labels = new(model, cases, Order);
        Outcomes = Labels.OutcomesToMeasure();
        (Revised, Locked) = (new double[cases.Count], new double[cases.Count]);
        (Lower, Upper) = keepsIntervals ? (new double[cases.Count], new double[cases.Count]) : ([], []);
    }

    public RevisionModel Model { get; }

    public CaseTable Cases { get; }

    /// <summary>The rows in the order in which they were predicted.</summary>
    public int[] Order { get; }

    public double[] Revised { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Locked { get; }

    /// <summary>
    /// The outcome to measure each row against, after <c>assumeNoEvent</c> and <c>learnFromTreated</c>. A known outcome is here even if its
    /// window was still open at the last row, except under <c>assumeNoEvent</c>, where only events would be.
    /// A row that does not count has none.
    /// </summary>
    public bool?[] Outcomes { get; }

    /// <summary>Outcomes in the sites' posteriors at the end.</summary>
    public long Learned => Learners.Sum(learner => learner.Learned);

    /// <summary>In the order of their rows' times.</summary>
    public IReadOnlyList<ReplayAlarm> Alarms { get; internal set; } = [];

    /// <summary>Each site's learner at the end.</summary>
    public IReadOnlyList<SiteLearner> Learners { get; internal set; } = [];

    /// <summary>Each site's parameter history, if it was asked for. Without times, every entry's time is the default one.</summary>
    public IReadOnlyList<IReadOnlyList<StoredRevision>> Histories { get; internal set; } = [];

    internal TableLabels Labels { get; }

    /// <summary>Where the feed guards would have acted, in order of time. Worked out when first asked for.</summary>
    internal IReadOnlyList<GuardAction> Guards => field ??= ReplayGuards.Of(this);

    /// <summary>Why a row of an episode is not learned, measured or alarmed on; null if it counts.</summary>
    public Uncounted? WhyUncounted(int row) => Labels[row].Uncounted;
}

/// <param name="Row">The row whose outcome made it ring.</param>
/// <param name="Time">That row's time.</param>
/// <param name="Case">Which of the site's learned outcomes that was, from 1.</param>
/// <param name="Since">The likely start of the change, counted the same way.</param>
public sealed record ReplayAlarm(string Site, AlertKind Kind, int Row, DateTime? Time, long Case, long Since, DateTime? SinceTime);
