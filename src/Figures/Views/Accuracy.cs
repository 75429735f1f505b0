namespace RevisionGrid.Figures;

/// <summary>One thing for each series of risks.</summary>
/// <param name="Served">The same object as one of the others, where that is what was served throughout.</param>
public sealed record BySeries<T>(T Original, T Revised, T Served)
    where T : class
{
    public bool ServedRevised => ReferenceEquals(Served, Revised);

    public bool ServedOriginal => !ServedRevised && ReferenceEquals(Served, Original);
}

/// <summary>The fitted figures and curves of one period.</summary>
public sealed record Accuracy(string Label, BySeries<SeriesAccuracy> Series);

/// <param name="Histogram">Every series of one period has the same bars. Those under ten cases are left out.</param>
/// <param name="Decisions">Threshold figures over a range of thresholds, for the decision curve.</param>
public sealed record SeriesAccuracy(
    MetricSet Figures,
    IReadOnlyList<RiskBar> Histogram,
    IReadOnlyList<RocPoint> Roc,
    IReadOnlyList<ThresholdFigures> Decisions
);

public readonly record struct RiskBar(double From, double To, long Cases);

public readonly record struct RocPoint(double FalseRate, double Sensitivity);

/// <param name="Verdict">Of the risks as served.</param>
public sealed record SubgroupRow(string Variable, string Level, Verdict Verdict, BySeries<MetricSet> Series);

/// <param name="Dated">Whether positions are times, as days since 1970. Otherwise they count cases.</param>
public sealed record Trend(bool Dated, IReadOnlyList<TrendStep> Steps, IReadOnlyList<Mark> Marks);

public sealed record TrendStep(double Position, string Label, BySeries<MetricSet> Series);

public enum MarkKind
{
    Alert,
    Change,
}

/// <summary>An alert or a change of mode, for the charts over time.</summary>
public sealed record Mark(double Position, MarkKind Kind, string Text)
{
    public static double PositionOf(DateTime utc) => (utc - DateTime.UnixEpoch).TotalDays;

    public static DateTime TimeOf(double position) => DateTime.UnixEpoch.AddDays(position);
}

public sealed record SitePath(string Site, IReadOnlyList<PathPoint> Points);

public readonly record struct PathPoint(double Position, double Intercept, double Slope);
