using System.Globalization;
using RevisionGrid.CaseFiles;
using RevisionGrid.Figures;
using static System.FormattableString;

namespace RevisionGrid.Silo.Cli;

/// <summary>The part of a replay's text that speaks of episodes and events.</summary>
internal static class EpisodeText
{
    private const string Undefined = "n/a";

    public static void WriteCounted(TextWriter output, EpisodeSpec spec, EpisodeFindings findings)
    {
        var afterEvent = findings.Uncounted.GetValueOrDefault(ContractJson.Name(Uncounted.AfterEvent));
        var rule = spec.HorizonHours is { } hours
            ? Invariant($"those at least {hours} hours apart, and none of the {afterEvent:N0} at or after an event.")
            : "the first of each. What is learned from first scores is applied to later ones.";
        var events = CellText.Count(findings.CountedEvents, "event");
        var episodes = CellText.Count(findings.Ward.Episodes, "episode");
        output.WriteParagraph($"In {episodes}, {CellText.Count(findings.Counted, "score")} counted, with {events}: {rule}");
    }

    public static void WriteAllScores(TextWriter output, AllScores all, ReplayFindings findings)
    {
        var which = findings.Episodes is null ? "" : " before any event";
        var open = findings.StillOpen > 0 ? ", open windows too" : "";
        output.WriteLine();
        output.WriteTable(
            "lll",
            [
                [$"All {CellText.Count(all.Scores, "score")}{which}{open}", "original", "revised"],
                ["log loss", Number(all.Original.LogLoss, "F6"), Number(all.Revised.LogLoss, "F6")],
                ["O/E", Number(all.Original.OeRatio, "F4"), Number(all.Revised.OeRatio, "F4")],
                ["AUC", Number(all.Original.Auc, "F4"), Number(all.Revised.Auc, "F4")],
            ]
        );
    }

    public static void WriteWard(TextWriter output, WardFigures ward)
    {
        output.WriteLine();
        if (ward.Thresholds.Count == 0)
        {
            output.WriteLine("For stays flagged, events caught and hours of warning, set thresholds in the spec.");
            return;
        }

        var basis = ward.Events is { } events ? Invariant($", {events:N0} with an event, over {ward.PatientDays:N0} patient-days") : "";
        output.WriteLine($"By stay, from every score before an event: {CellText.Count(ward.Episodes, "stay")}{basis}.");
        output.WriteTable(
            "llrrrrr",
            [
                ["Threshold", "", "stays flagged", "events caught", "flagged per catch", "per 100 patient-days", "median warning (h)"],
                .. ward.Thresholds.SelectMany(at =>
                    (string[][])[Row(Invariant($"{at.Threshold:0.####%}"), "original", at.Original), Row("", "revised", at.Revised)]
                ),
            ]
        );
        foreach (
            var reason in ward.Thresholds.SelectMany(at => at.Original.Undefined.Values.Concat(at.Revised.Undefined.Values)).Distinct()
        )
        {
            output.WriteLine($"{Undefined}: {reason}");
        }

        if (ward.EventsWithoutTime is > 0 and var untimed)
        {
            output.WriteLine($"For {CellText.Count(untimed, "event")} with no time, any flag in the stay is a catch, even a late one.");
        }
    }

    private static string[] Row(string threshold, string series, WardFlags flags) =>
        [
            threshold,
            series,
            Number(flags.StaysFlagged, "N0"),
            Number(flags.EventsCaught, "N0"),
            Number(flags.FlaggedPerEventCaught, "N1"),
            Number(flags.FlaggedPer100PatientDays, "N1"),
            Number(flags.MedianWarningHours, "N1"),
        ];

    private static string Number(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? Undefined;
}
