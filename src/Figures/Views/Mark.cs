namespace RevisionGrid.Figures;

public enum MarkKind
{
    Alert,
    Change,
}

/// <summary>Something that happened, for the charts over time.</summary>
/// <param name="Site">Null on the site's own charts.</param>
public abstract record Mark(double Position, MarkKind Kind, string? Site)
{
    public static double PositionOf(DateTime utc) => (utc - DateTime.UnixEpoch).TotalDays;

    public static DateTime TimeOf(double position) => DateTime.UnixEpoch.AddDays(position);
}

/// <param name="Time">Null, like the likely start, for an alarm in a replay.</param>
public sealed record AlertMark(double Position, string? Site, AlertKind Alert, DateTimeOffset? Time, DateTimeOffset? LikelyStart)
    : Mark(Position, MarkKind.Alert, Site);

/// <summary>The event of a stay.</summary>
public sealed record EventMark(double Position, DateTimeOffset Time) : Mark(Position, MarkKind.Alert, null);

/// <summary>The start or the end of a period that is set aside.</summary>
public sealed record SetAsideMark(string? Site, CasePeriod Period, DateTimeOffset Time)
    : Mark(PositionOf(Time.UtcDateTime), MarkKind.Change, Site);

/// <summary>A hold began, or the site was resumed.</summary>
public sealed record HoldMark(string? Site, bool Began, DateTimeOffset Time) : Mark(PositionOf(Time.UtcDateTime), MarkKind.Change, Site);

public sealed record ModeMark(string? Site, SiteMode Mode, int? Revision, DateTimeOffset Time)
    : Mark(PositionOf(Time.UtcDateTime), MarkKind.Change, Site);

public sealed record VersionMark(ModelVersion Version) : Mark(PositionOf(Version.Time.UtcDateTime), MarkKind.Change, null);
