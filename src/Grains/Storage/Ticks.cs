namespace RevisionGrid.Grains;

internal static class Ticks
{
    public static DateTime Utc(long ticks) => new(ticks, DateTimeKind.Utc);

    public static DateTimeOffset Offset(long ticks) => new(ticks, TimeSpan.Zero);

    public static DateTimeOffset? Offset(long? ticks) => ticks is { } known ? Offset(known) : null;

    public static DateTime Earlier(DateTime a, DateTime b) => a < b ? a : b;

    public static DateTime Later(DateTime a, DateTime b) => a > b ? a : b;
}
