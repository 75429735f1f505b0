namespace RevisionGrid;

/// <summary>Whether events matched a series of risks.</summary>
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
[GenerateSerializer, Immutable, Alias("RevisionGrid.CalibrationVerdict")]
public sealed record CalibrationVerdict
{
    [Id(0)]
    public Standing Standing { get; init; }

    /// <summary>Null, like the other counts, with one to nine cases.</summary>
    [Id(1)]
    public long? Cases { get; init; }

    [Id(2)]
    public long? Events { get; init; }

    [Id(3)]
    public double? Expected { get; init; }

    /// <summary>The start of the latest months, if they decided. Null for the whole period.</summary>
    [Id(4)]
    public DateTimeOffset? From { get; init; }

    /// <summary>Their end, exclusive.</summary>
    [Id(5)]
    public DateTimeOffset? To { get; init; }

    /// <summary>The variable, if one of its subgroups decided.</summary>
    [Id(6)]
    public string? Variable { get; init; }

    /// <summary>That subgroup's level, or its band of a number. Null for the cases whose level is missing or unknown.</summary>
    [Id(7)]
    public string? Level { get; init; }

    internal bool IsOff => Standing <= Standing.TooFlat;

    internal bool IsDoubtful => Standing is Standing.MaybeLow or Standing.MaybeHigh;

    internal bool IsRight => Standing is Standing.Right or Standing.Recovered;
}
