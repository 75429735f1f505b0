namespace RevisionGrid.Revision;

/// <summary>
/// One site's cases of one month, or any merge of such summaries. Its size is bounded however many cases it holds.
/// With negative weights it can also be a change to be merged into another.
/// </summary>
internal sealed class MonthSummary(RevisionModel model)
{
    private static readonly Subgroup Everyone = new(-1, 0);

    private readonly Dictionary<Subgroup, RiskBins[]> groups = [];
    private double lockedLoss;

    public FeedCounts Feed { get; } = new();

    public DailySavings Savings { get; } = new();

    public SummaryTotals Totals
    {
        get
        {
            RiskSums original = Bins(Series.Original).Sums,
                revised = Bins(Series.Revised).Sums,
                served = Bins(Series.Served).Sums;
            return new(
                Feed.Cases,
                served.Cases,
                served.Events,
                original.Expected,
                revised.Expected,
                served.Expected,
                original.Loss,
                lockedLoss,
                revised.Loss,
                served.Loss
            );
        }
    }

    /// <summary>Those that have ever held a case, in the stored order.</summary>
    public IEnumerable<Subgroup> Subgroups => groups.Keys.Where(group => group != Everyone).OrderBy(group => (group.Input, group.Level));

    public static int MonthOf(DateTime utc) => (utc.Year * 12) + utc.Month - 1;

    public static DateTime StartOf(int month) => new(month / 12, (month % 12) + 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>Exclusive, but for the last month that there is.</summary>
    public static DateTime EndOf(int month) =>
        month < MonthOf(DateTime.MaxValue) ? StartOf(month + 1) : DateTime.SpecifyKind(DateTime.MaxValue, DateTimeKind.Utc);

    /// <summary>Counts a case when it is predicted. The original score is a probability.</summary>
    public void AddCase(double original, ReadOnlySpan<double> inputs, bool replayed = false)
    {
        Feed.AddCase(original, replayed);
        for (var input = 0; input < inputs.Length; input++)
        {
            var variable = VariableOf(input);
            if (double.IsNaN(inputs[input]) || inputs[input] >= variable?.Levels?.Count)
            {
                Feed.AddGap(input, unknownLevel: !double.IsNaN(inputs[input]));
            }
            else if (variable is not null && RevisionModel.IsFar(variable, inputs[input]))
            {
                Feed.AddFar(input);
            }
        }
    }

    /// <summary>Counts an outcome when it arrives. A weight of -1 undoes that.</summary>
    public void AddOutcome(bool treated, int weight = 1) => Feed.AddOutcome(treated, weight);

    /// <summary>Measures a case when its outcome is learned, overall and in each of its subgroups. A weight of -1 undoes that.</summary>
    /// <param name="day">As <see cref="DailySavings.DayOf"/> gives it.</param>
    public void Measure(ReadOnlySpan<double> inputs, CaseRisks risks, bool outcome, int weight = 1, int day = 0)
    {
        var originalLoss = RiskSums.LossOf(risks.Original, outcome);
        lockedLoss += weight * RiskSums.LossOf(risks.Locked, outcome);
        Savings.Add(day, weight, weight * (originalLoss - RiskSums.LossOf(risks.Revised, outcome)));
        Add(Everyone);
        for (var input = 0; input < inputs.Length; input++)
        {
            if (VariableOf(input) is { } variable)
            {
                Add(new(input, Subgroup.LevelOf(variable, inputs[input])));
            }
        }

        void Add(Subgroup group)
        {
            var series = Group(group);
            series[(int)Series.Original].Add(risks.Original, outcome, originalLoss, weight);
            series[(int)Series.Revised].Add(risks.Revised, outcome, originalLoss, weight);
            series[(int)Series.Served].Add(risks.Served, outcome, originalLoss, weight);
        }
    }

    public RiskBins Bins(Series series, Subgroup? subgroup = null) =>
        groups.TryGetValue(subgroup ?? Everyone, out var group) ? group[(int)series] : new(model.Spec.Thresholds);

    public MetricSet Figures(Series series, Subgroup? subgroup = null)
    {
        var bins = Bins(series, subgroup);
        return Metrics.Of(bins.Sums, bins.Points());
    }

    /// <summary>
    /// One subgroup as if it were everyone, or for null everyone without the subgroups. It shares this summary's bins, and is for
    /// measuring only: it lacks the feed's counts, the daily savings and the locked loss, which are not kept by subgroup.
    /// </summary>
    public MonthSummary Only(Subgroup? subgroup)
    {
        var narrowed = new MonthSummary(model);
        if (groups.TryGetValue(subgroup ?? Everyone, out var series))
        {
            narrowed.groups[Everyone] = series;
        }

        return narrowed;
    }

    /// <summary>Adds a summary of the same model and thresholds.</summary>
    public void Merge(MonthSummary other, bool subgroups = true)
    {
        Feed.Merge(other.Feed);
        Savings.Merge(other.Savings);
        lockedLoss += other.lockedLoss;
        foreach (var (group, series) in other.groups.Where(pair => subgroups || pair.Key == Everyone))
        {
            foreach (var (into, bins) in Group(group).Zip(series))
            {
                into.Merge(bins);
            }
        }
    }

    /// <summary>
    /// Format 1, which every later version must read: the format's number; the thresholds; the feed's counts; the locked loss; then
    /// the groups, everyone first, each as its input, its level and a block for each series. An empty block repeats the one before,
    /// since what is served is usually the revision. Fields added since follow the groups: see <see cref="StoredSummary.AddedFields"/>.
    /// </summary>
    public byte[] ToBytes()
    {
        SummaryWriter writer = new(),
            block = new(),
            previous = new();
        writer.Integer(StoredSummary.Format);
        writer.Integer(model.Spec.Thresholds.Count);
        foreach (var threshold in model.Spec.Thresholds)
        {
            writer.Real(threshold);
        }

        Feed.Write(writer);
        writer.Real(lockedLoss);
        writer.Integer(groups.Count);
        foreach (var (group, series) in groups.OrderBy(pair => (pair.Key.Input, pair.Key.Level)))
        {
            writer.Integer(group.Input);
            writer.Integer(group.Level);
            previous.Clear();
            foreach (var bins in series)
            {
                block.Clear();
                bins.Write(block);
                writer.Block(block.Written.SequenceEqual(previous.Written) ? [] : block.Written);
                (block, previous) = (previous, block);
            }
        }

        block.Clear();
        Feed.WriteAdded(block);
        writer.Field(StoredSummary.FeedField, block.Written);
        block.Clear();
        Savings.Write(block);
        writer.Field(StoredSummary.SavingsField, block.Written);
        return writer.Written.ToArray();
    }

    /// <summary>Adds a stored summary to this one. Leaving out the subgroups is quicker, for a summary that is only read.</summary>
    public void MergeBytes(ReadOnlySpan<byte> stored, bool subgroups = true)
    {
        var summary = new StoredSummary(stored, Feed);
        lockedLoss += summary.LockedLoss;
        Feed.MergeAdded(summary.Field(StoredSummary.FeedField));
        Savings.Merge(summary.Field(StoredSummary.SavingsField));
        while (summary.Next() && (subgroups || summary.Group == Everyone))
        {
            var series = Group(summary.Group);
            series[(int)Series.Original].Merge(summary.Original, summary.Thresholds);
            series[(int)Series.Revised].Merge(summary.Revised, summary.Thresholds);
            series[(int)Series.Served].Merge(summary.Served, summary.Thresholds);
        }
    }

    /// <summary>Adds a summary of another version of the model. Of its variables, only those that this one cuts alike are kept.</summary>
    public void MergeOtherVersion(ReadOnlySpan<byte> stored, RevisionModel of)
    {
        var (other, places) = (new MonthSummary(model), of.PlacesIn(model));
        other.MergeBytes(stored);
        var byGroup = other.groups.Where(pair => pair.Key != Everyone).ToList();
        other.Feed.Renumber(places);
        Merge(other, subgroups: false);
        foreach (var (group, series) in byGroup)
        {
            foreach (var (into, bins) in group.In(model, of) is { } own ? Group(own).Zip(series) : [])
            {
                into.Merge(bins);
            }
        }
    }

    private VariableSpec? VariableOf(int input) =>
        input < model.Spec.Challengers.Count ? null : model.Spec.Variables[input - model.Spec.Challengers.Count];

    private RiskBins[] Group(Subgroup group)
    {
        if (!groups.TryGetValue(group, out var series))
        {
            groups[group] = series = [new(model.Spec.Thresholds), new(model.Spec.Thresholds), new(model.Spec.Thresholds)];
        }

        return series;
    }
}
