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
public sealed record Accuracy(Stretch Stretch, BySeries<SeriesAccuracy> Series)
{
    /// <summary>The share of cases that had the event. 0 in a small cell.</summary>
    public double EventRate { get; init; }

    /// <summary>What flagging every patient would give, at the thresholds of the decision curves.</summary>
    public IReadOnlyList<ThresholdFigures> FlagEveryone { get; init; } = [];
}

/// <param name="Flags">At each of the spec's thresholds. Null for a small cell.</param>
/// <param name="Histogram">Every series of one period has the same bars. Those under ten cases are left out.</param>
/// <param name="Decisions">Threshold figures over a range of thresholds, for the decision curve.</param>
public sealed record SeriesAccuracy(
    MetricSet Figures,
    IReadOnlyList<FlagCounts?> Flags,
    IReadOnlyList<RiskBar> Histogram,
    IReadOnlyList<RocPoint> Roc,
    IReadOnlyList<ThresholdFigures> Decisions
);

public readonly record struct RiskBar(double From, double To, long Cases);

public readonly record struct RocPoint(double FalseRate, double Sensitivity);

/// <param name="Level">Null for missing or unknown.</param>
/// <param name="Verdict">Of the risks as served.</param>
public sealed record SubgroupRow(string Variable, string? Level, CalibrationVerdict Verdict, BySeries<MetricSet> Series);

/// <param name="Dated">Whether positions are times, as days since 1970. Otherwise they count cases.</param>
public sealed record Trend(bool Dated, IReadOnlyList<TrendStep> Steps, IReadOnlyList<Mark> Marks);

public sealed record TrendStep(double Position, Stretch Stretch, BySeries<MetricSet> Series);
