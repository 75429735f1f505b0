using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

public enum AlertState
{
    /// <summary>Nothing since shows whether it goes on.</summary>
    Unknown,
    Continuing,
    Over,
}

/// <summary>An alert with its size, and what has happened at its site since.</summary>
public sealed record AlertCourse(Alert Alert, AlertState State)
{
    /// <summary>An interval of O/E that stays inside this rules out the doubled or halved odds that an alarm is for.</summary>
    private const double LargeRatio = 1.5;

    /// <summary>Half the harm alarm's limit.</summary>
    private const double LastingHarm = SiteAlarms.Limit / 2;

    private const int FewEvents = 20;

    /// <summary>For an alarm, the months from its likely start to its last ring.</summary>
    public MeasuredMonths? During { get; init; }

    /// <summary>For an alarm, the latest months, on which the state rests.</summary>
    public MeasuredMonths? Since { get; init; }

    /// <summary>For an alert about a feed or the records.</summary>
    public SiteStatus? Site { get; init; }

    internal static bool IsAlarm(AlertKind kind) => kind is AlertKind.UnderPrediction or AlertKind.OverPrediction or AlertKind.Harm;

    /// <param name="months">The site's, from that of the likely start.</param>
    /// <param name="window">An alarm rings this long after the case that rang it.</param>
    internal static AlertCourse OfAlarm(Alert alert, IReadOnlyList<SiteMonthTotals> months, TimeSpan window)
    {
        var (start, rung) = (alert.LikelyStart.UtcDateTime, alert.LastRungAt.UtcDateTime);
        var (first, last) = (MonthSummary.MonthOf(start), MonthSummary.MonthOf(rung - start > window ? rung - window : start));
        var since = MeasuredMonths.Latest(months.Where(row => row.Month > last));

        // With no later month, the last of its own can show that it goes on, but never that it is over.
        if (since is null && MeasuredMonths.Latest(months) is { } own && StateOf(alert.Kind, own.Totals) is AlertState.Continuing)
        {
            since = own;
        }

        return new(alert, since is null ? AlertState.Unknown : StateOf(alert.Kind, since.Totals))
        {
            During = MeasuredMonths.Of(months.Where(row => row.Month >= first && row.Month <= last)),
            Since = since,
        };
    }

    internal static AlertCourse OfFeed(Alert alert, SiteStatus? site)
    {
        bool? goesOn = (alert.Kind, site) switch
        {
            (AlertKind.FeedQuiet, { LastCase: { } latest }) => latest <= alert.LastRungAt,
            (AlertKind.OutcomesOverdue, not null) => site.Overdue > 0,
            (AlertKind.BrokenFeed, { Hold: not null }) => true,
            (AlertKind.JournalDamaged, not null) => site.Damage is not null,
            _ => null,
        };
        var state = goesOn switch
        {
            true => AlertState.Continuing,
            false => AlertState.Over,
            null => AlertState.Unknown,
        };
        return new(alert, state) { Site = site };
    }

    private static AlertState StateOf(AlertKind kind, SummaryTotals since)
    {
        var counts = since.Counts(Series.Served);
        var (standing, ratio) = (CalibrationRule.Judge(counts).Standing, Metrics.OeRatio(counts));
        var excessLoss = since.LossRevised - since.LossLocked;
        return kind switch
        {
            AlertKind.UnderPrediction when standing is Standing.TooLow or Standing.MaybeLow => AlertState.Continuing,
            AlertKind.OverPrediction when standing is Standing.TooHigh or Standing.MaybeHigh => AlertState.Continuing,
            AlertKind.Harm when excessLoss >= LastingHarm => AlertState.Continuing,
            _ when standing is Standing.TooFew => AlertState.Unknown,
            AlertKind.UnderPrediction when ratio?.Upper < LargeRatio || standing is Standing.TooHigh => AlertState.Over,
            AlertKind.OverPrediction when ratio?.Lower > 1 / LargeRatio => AlertState.Over,
            AlertKind.Harm when excessLoss <= 0 && since.Events >= FewEvents => AlertState.Over,
            _ => AlertState.Unknown,
        };
    }
}
