using System.Globalization;
using RevisionGrid.Dashboard.Holds;

namespace RevisionGrid.Dashboard.Views;

/// <summary>Numbers, dates, modes and alerts, said alike on every page.</summary>
internal static class Wording
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static string Of(AlertKind kind) =>
        kind switch
        {
            AlertKind.UnderPrediction => "Risks too low",
            AlertKind.OverPrediction => "Risks too high",
            AlertKind.Harm => "Revision doing harm",
            AlertKind.FeedQuiet => "Feed gone quiet",
            AlertKind.OutcomesOverdue => "Outcomes overdue",
            AlertKind.BrokenFeed => "Feed looks broken",
            AlertKind.ScoreShift => "Scores have shifted",
            AlertKind.EntriesLost => "Records lost",
            AlertKind.JournalDamaged => "Stopped by damage",
            AlertKind.LookalikeSite => "Name looks like another",
            AlertKind.FarTime => "Time looks wrong",
            AlertKind.NetworkRise => "More events everywhere",
            AlertKind.NetworkFall => "Fewer events everywhere",
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "This kind of alert has no wording."),
        };

    public static string Of(Mark mark)
    {
        var what = mark switch
        {
            AlertMark { Time: { } time, LikelyStart: { } start } alert => $"{Of(alert.Alert)}, {Day(time)} (likely since {Day(start)})",
            AlertMark alarm => Of(alarm.Alert),
            HoldMark hold => $"{(hold.Began ? "Hold began" : "Resumed")}, {Day(hold.Time)}",
            SetAsideMark aside => $"{(aside.Time == aside.Period.From ? "Start" : "End")} of cases set aside: {HoldWords.Of(aside.Period)}",
            VersionMark { Version: var version } =>
                $"Version {version.Version}{(version.Start is VersionStart.Fresh ? ", started fresh" : "")}, {Day(version.Time)}",
            EventMark reported => $"Event, {Moment(reported.Time)}",
            ModeMark { Revision: { } revision } change => $"{change.Mode} at revision {revision}, {Day(change.Time)}",
            ModeMark change => $"{change.Mode}, {Day(change.Time)}",
            _ => throw new ArgumentOutOfRangeException(nameof(mark), mark, "This kind of mark has no wording."),
        };
        return string.IsNullOrEmpty(mark.Site) ? what : $"{mark.Site}: {what}";
    }

    /// <summary>What a chart's legend calls such marks.</summary>
    public static string Key(Mark mark) =>
        mark switch
        {
            AlertMark => "Alert",
            EventMark => "Event",
            VersionMark => "New version",
            HoldMark { Began: true } => "Hold began",
            HoldMark => "Resumed",
            SetAsideMark => "Set aside from, to",
            _ => "Mode changed",
        };

    public static string SiteOf(string alertsSite) => alertsSite == "" ? "All sites" : alertsSite;

    public static string Of(Stretch stretch) =>
        stretch switch
        {
            { Months: { } months } => months.ToString(),
            { LastRow: > 0 } => $"Cases {Count(stretch.FirstRow)} to {Count(stretch.LastRow)}",
            _ => "No measured months",
        };

    public static string Of(Occasion occasion) =>
        occasion.Time is { } time ? Day(time) : $"At the site's outcome {Count(occasion.Outcome)}";

    public static string Of(ChangeResult result) =>
        result switch
        {
            { Status: ChangeStatus.Proposed } => $"Proposal {result.Proposal} waits for a second person. Nothing changes until then.",
            { SitesPending: > 0 } =>
                $"The change is made. {Count(result.SitesPending, "site")} will take it up within a round, or before next answering.",
            _ => "The change is in force.",
        };

    public static string Change(SiteMode mode, int? revision) =>
        mode switch
        {
            SiteMode.Live => "Go live",
            SiteMode.Shadow => "Go to shadow",
            _ => revision is null ? "Freeze" : $"Freeze at revision {revision}",
        };

    public static string Serving(SiteStatus site, Policy policy) =>
        site.Mode switch
        {
            SiteMode.Live when site.Learned < policy.MinOutcomes =>
                $"Clinicians get the original score until the site has learned {Count(policy.MinOutcomes, "outcome")}. "
                    + $"It has learned {Count(site.Learned)}.",
            SiteMode.Live when site.Hold is { } hold => $"Clinicians get revision {hold.Revision}, from before the hold, until it ends.",
            _ when site.Hold is not null => HoldWords.Getting(site),
            SiteMode.Live => "Clinicians get the revised risk, which follows each new outcome.",
            SiteMode.Shadow => "Clinicians get the original score. The site goes on learning, unseen.",
            _ => $"Clinicians get revision {site.Revision}, which does not change. The site goes on learning, unseen.",
        };

    /// <summary>An audit entry's action: <c>period.setAside</c> is "Period set aside".</summary>
    public static string Action(string action) =>
        char.ToUpperInvariant(action[0])
        + System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(action[1..]).Replace('.', ' ').Replace('-', ' ');

    public static string Day(DateTimeOffset time) => time.UtcDateTime.ToString("d MMM yyyy", Invariant);

    public static string Moment(DateTimeOffset time) => time.UtcDateTime.ToString("d MMM yyyy, HH:mm 'UTC'", Invariant);

    public static string Count(long count) => count.ToString("N0", Invariant);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Number(double value, string format = "0.00") => value.ToString(format, Invariant).Replace('-', '−');

    /// <summary>Never rounds a risk to an impossible or a certain one.</summary>
    public static string Percent(double risk) =>
        risk switch
        {
            > 0 and < 0.00005 => "<0.01%",
            > 0 and < 0.01 => Number(100 * risk) + "%",
            >= 0.9995 and < 1 => ">99.9%",
            _ => Number(100 * risk, "0.0") + "%",
        };
}
