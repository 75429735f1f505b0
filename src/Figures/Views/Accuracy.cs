namespace RevisionGrid.Figures;

/// <summary>One thing for each series of risks.</summary>
/// <param name="Served">The same object as one of the others, where that is what was served throughout.</param>
public sealed record BySeries<T>(T Original, T Revised, T Served)
    where T : class
{
    /// <summary>Where it is not <see cref="Provenance.Served"/>, "served" means what the modes and policy would have served.</summary>
    public Provenance Provenance { get; init; }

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

    /// <summary>In rising order, the spec's thresholds among them. Empty without ten events and ten non-events.</summary>
    public IReadOnlyList<ThresholdChoice> Choices { get; init; } = [];

    /// <summary>Over the period's whole months, which leaves out its first and last. Null if that leaves none.</summary>
    public double? CasesPerWeek { get; init; }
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

/// <summary>What a threshold does to one series.</summary>
/// <param name="Counts">Null if it flags one to nine cases.</param>
/// <param name="NetBenefit">With false alarms weighed at the choice's own threshold, so that its alternatives can be compared.</param>
public sealed record Flagging(double Threshold, FlagCounts? Counts, double? NetBenefit);

/// <param name="SameWorkload">The highest threshold at which the revision flags as many. Null if the original flags under ten.</param>
/// <param name="SameSensitivity">The highest at which it catches as many events.</param>
public sealed record ThresholdChoice(bool InSpec, Flagging Original, Flagging Revised, Flagging? SameWorkload, Flagging? SameSensitivity);

/// <param name="Level">Null for missing or unknown.</param>
/// <param name="Gaps">Against the variable's largest group, which has none itself.</param>
public sealed record SubgroupRow(
    string Variable,
    string? Level,
    BySeries<CalibrationVerdict> Verdicts,
    BySeries<MetricSet> Series,
    IReadOnlyList<Gap> Gaps
);

/// <param name="Dated">Whether positions are times, as days since 1970. Otherwise they count cases.</param>
public sealed record Trend(bool Dated, IReadOnlyList<TrendStep> Steps, IReadOnlyList<Mark> Marks)
{
    public Provenance Provenance =>
        Steps.Select(step => step.Series.Provenance).Distinct().ToArray() switch
        {
            [] => Provenance.Served,
            [var only] => only,
            _ => Provenance.Mixed,
        };
}

public sealed record TrendStep(double Position, Stretch Stretch, BySeries<MetricSet> Series);
