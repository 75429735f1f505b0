using RevisionGrid.Dashboard.Components;
using static RevisionGrid.Dashboard.Views.Wording;

namespace RevisionGrid.Dashboard.Governance;

/// <summary>An alert's size, dates and present state, the same on the pages and in the meeting pack.</summary>
internal static class AlertWords
{
    /// <summary>In the past tense, since the alert records a moment.</summary>
    public static string What(AlertCourse course) =>
        course switch
        {
            { During: { } during } => $"{When(during)}, {Size(course.Alert.Kind, during)}.",
            { Alert.Kind: AlertKind.FeedQuiet } => $"No case arrived from {Day(course.Alert.LikelyStart)} to {Day(course.Alert.RaisedAt)}.",
            _ => course.Alert.Message,
        };

    public static string Name(AlertState state) =>
        state switch
        {
            AlertState.Continuing => "Still going on",
            AlertState.Over => "Over",
            _ => "Not known to be over",
        };

    public static Tone ToneOf(AlertState state) =>
        state switch
        {
            AlertState.Continuing => Tone.Bad,
            AlertState.Over => Tone.Good,
            _ => Tone.Neutral,
        };

    /// <summary>What the state rests on. Null where a site's figures say nothing of it.</summary>
    public static string? Now(AlertCourse course) =>
        (course.Alert.Kind, course) switch
        {
            (var kind, { Since: { } since }) => $"{When(since)}, {Size(kind, since)}.",
            (var kind, _) when AlertCourse.IsAlarm(kind) => "Later months have too few outcomes to say.",
            (AlertKind.FeedQuiet, { Site.LastCase: { } latest }) => $"The latest case is from {Day(latest)}.",
            (AlertKind.OutcomesOverdue, { Site: { } site }) => $"The site has {Count(site.Overdue, "overdue outcome")} now.",
            (AlertKind.BrokenFeed, { Site.Hold: { } hold }) => $"The site has been holding since {Day(hold.Since)}.",
            (AlertKind.JournalDamaged, { Site: { } site }) => site.Damage is null ? "The site serves again." : "The site is not serving.",
            _ => null,
        };

    public static string Dates(Alert alert)
    {
        var again = alert switch
        {
            { Rings: <= 1 } => "",
            { Site: "" } => $" · {Count(alert.Rings - 1, "alarm")} at the sites since then belong to it",
            _ => $" · Rang {Count(alert.Rings, "time")}, last on {Day(alert.LastRungAt)}",
        };
        return $"Likely began {Day(alert.LikelyStart)} · Raised {Day(alert.RaisedAt)}{again}";
    }

    /// <summary>Whether clinicians are being given the score that is wrong.</summary>
    public static string Served(BrokenSource source) =>
        source.Site.Status?.Mode switch
        {
            SiteMode.Shadow => "Clinicians get this score, since the site is in shadow.",
            _ => $"As served: {Views.Headline.Of(source.Site.Card).Text.ToLowerInvariant()}.",
        };

    private static string When(MeasuredMonths measured) => $"{(measured.Months.Months == 1 ? "In" : "From")} {measured.Months}";

    private static string Size(AlertKind kind, MeasuredMonths months)
    {
        var totals = months.Totals;
        if (kind is AlertKind.Harm)
        {
            var excess = (totals.LossRevised / totals.LossLocked) - 1;
            return $"the revision's error (log loss) was {Number(100 * Math.Abs(excess), "0.0")}% {(excess < 0 ? "lower" : "higher")} "
                + $"than the locked model's, over {Count(totals.Measured, "case")}";
        }

        var expected = Number(totals.ExpectedServed, totals.ExpectedServed < 10 ? "0.0" : "N0");
        var ratio = totals.ExpectedServed > 0 ? $" ({Number(totals.Events / totals.ExpectedServed, "0.0")} times as many)" : "";
        return $"{Count(totals.Events, "event")} happened where the risks predicted {expected}{ratio}";
    }
}
