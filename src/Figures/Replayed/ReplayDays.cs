using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

internal static class ReplayDays
{
    /// <summary>Each row's day, for <see cref="DailySavings"/>. Without times, equal stretches of the replay stand for days.</summary>
    public static int[] Of(ReplayResult replay)
    {
        var days = new int[replay.Cases.Count];
        foreach (var (position, row) in replay.Order.Index())
        {
            days[row] = replay.Cases.Time(row) is { } time
                ? DailySavings.DayOf(time)
                : (int)((long)position * BenefitRule.Stretches / days.Length);
        }

        return days;
    }
}
