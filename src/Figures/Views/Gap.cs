namespace RevisionGrid.Figures;

public enum GapMeasure
{
    FlagRate,
    Sensitivity,
    Ppv,
    Oe,
}

/// <summary>What revising did to the distance of a ratio from 1.</summary>
public enum GapChange
{
    Narrowed,
    Widened,
    Reversed,
    Remains,
    NoClearGap,
}

/// <summary>One figure of a subgroup beside the same figure of its variable's largest group.</summary>
/// <param name="Threshold">Null for O/E, which has none.</param>
/// <param name="Against">The largest group's level. Null for missing or unknown.</param>
/// <param name="Change">Null unless both series have a ratio.</param>
public sealed record Gap(GapMeasure Measure, double? Threshold, string? Against, GapSide? Original, GapSide? Revised, GapChange? Change);

/// <summary>There is none where either group's figure rests on a small cell, or the largest group's is 0.</summary>
public sealed record GapSide(double Own, double Largest, Estimate Ratio);
