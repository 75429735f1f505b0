namespace RevisionGrid.Figures;

/// <summary>What the outcomes show about a series of risks, the most pressing first.</summary>
public enum Standing
{
    TooLow,
    TooHigh,
    SubgroupOff,
    TooExtreme,
    TooFlat,
    MaybeLow,
    MaybeHigh,
    Recovered,
    Right,
    Unclear,
    TooFew,
    NoOutcomes,
}

/// <summary>A standing, with the counts that decided it: those of a subgroup, or of the latest months, if it was they that did.</summary>
public sealed record Verdict(Standing Standing, long Cases, long Events, double Expected)
{
    /// <summary>Such as "since Mar 2025". Null for the whole period.</summary>
    public string? When { get; init; }

    public string? Subgroup { get; init; }

    public bool IsOff => Standing <= Standing.TooFlat;

    public bool IsDoubtful => Standing is Standing.MaybeLow or Standing.MaybeHigh;

    public bool IsRight => Standing is Standing.Right or Standing.Recovered;
}

/// <summary>Learning costs a little where the score is already right, and that is told apart from harm.</summary>
public enum Effect
{
    Helps,
    Harms,
    CostsLittle,
    Unclear,
    TooFew,
}

/// <summary>The share of the original score's log loss that the revision saves, on the same cases.</summary>
/// <param name="Unserved">Whether the original score was served throughout, so that the revision changed no answer.</param>
public sealed record Benefit(Effect Effect, Estimate? Saving, bool Unserved)
{
    /// <summary>What the served risks saved, where modes or policy made that visibly different.</summary>
    public double? ServedSaving { get; init; }
}

/// <summary>Figures from fewer cases than this are not shown, since they could describe one patient.</summary>
internal static class SmallCells
{
    public const int Least = 10;

    public const string Reason = "Fewer than 10 cases, so not shown.";

    public static bool Hide(long cases) => cases is > 0 and < Least;
}
