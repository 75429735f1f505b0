using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Whether anybody was given the risks of some cases. Those of imported history were worked out afterwards.</summary>
public enum Provenance
{
    Served,
    Mixed,
    Replayed,
}

/// <summary>With under ten measured cases, only the counts of cases are set.</summary>
public sealed record Scorecard
{
    public long Cases { get; init; }

    public long Measured { get; init; }

    public long? Events { get; init; }

    /// <summary>Every series, by the same tests.</summary>
    public required BySeries<SeriesVerdict> Series { get; init; }

    /// <summary>Of the risks as served.</summary>
    public CalibrationVerdict Verdict => Series.Served.Calibration;

    public CalibrationVerdict OriginalVerdict => Series.Original.Calibration;

    public Standing Original => OriginalVerdict.Standing;

    /// <summary>The original score's if that fails, since a revision can turn a reversed score round. Otherwise as served.</summary>
    public DiscriminationVerdict Ranking => (Series.Original.Discrimination.Fails ? Series.Original : Series.Served).Discrimination;

    public required Benefit Benefit { get; init; }

    public IReadOnlyList<ThresholdFlags> Thresholds { get; init; } = [];

    public Estimate? OeOriginal { get; init; }

    public Estimate? OeRevised { get; init; }

    public Estimate? OeServed { get; init; }

    /// <summary>The cases, measured or not, whose risks nobody was given.</summary>
    public long Replayed { get; init; }

    /// <summary>The last month that has any.</summary>
    public int? LastReplayedMonth { get; init; }

    /// <summary>Whether the rows of a replayed file were ordered by outcome, which leaves no verdict.</summary>
    internal OutcomeOrder Order { get; init; }

    /// <summary>Set on a site if its model ranks nobody over all sites together.</summary>
    public bool ModelRanksNobody { get; init; }

    public bool IsWithheld => Order is not OutcomeOrder.Unrelated;

    /// <summary>Nothing is green unless the risks are shown to rank patients.</summary>
    public bool MayReassure => Ranking.Ranking is RevisionGrid.Ranking.RanksPatients && !ModelRanksNobody && !IsWithheld;

    public bool IsOff => !IsWithheld && (Ranking.ClearlyFails || Verdict.IsOff);

    public bool IsDoubtful => !IsWithheld && !IsOff && (Ranking.Fails || Verdict.IsDoubtful);

    public bool IsRight => MayReassure && Verdict.IsRight;

    public bool LosesEvents => Thresholds.Any(flags => flags.LosesEvents);
}
