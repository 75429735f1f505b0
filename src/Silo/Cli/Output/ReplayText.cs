using System.Globalization;
using RevisionGrid.CaseFiles;
using RevisionGrid.Figures;
using RevisionGrid.Revision;
using static System.FormattableString;

namespace RevisionGrid.Silo.Cli;

/// <summary>A replay's findings for a person: what was replayed, the verdict, and the figures behind it.</summary>
internal static class ReplayText
{
    private const int SitesShown = 5;
    private const string Undefined = "n/a";

    public static void Write(TextWriter output, ModelSpec spec, ReplayFindings findings)
    {
        var window = spec.OutcomeWindowDays > 0 ? Invariant($" and a {spec.OutcomeWindowDays}-day window") : "";
        var skipped = findings.Skipped > 0 ? $" {CellText.Count(findings.Skipped, "row")} skipped." : "";
        output.WriteLine(
            $"Replayed {CellText.Count(findings.Rows, "case")} at {CellText.Count(findings.Sites, "site")} "
                + $"with {ContractJson.Name(spec.Method)}{window}.{skipped}"
        );
        if (findings is { EventsRead: { } read, EventsUnmatched: { } unmatched })
        {
            output.WriteLine(Invariant($"Of {CellText.Count(read, "event")} read, {read - unmatched:N0} matched a case."));
        }

        if (findings.Episodes is not null)
        {
            EpisodeText.WriteCounted(output, spec.Episodes!, findings.Episodes);
        }

        var (outcomes, events) = (CellText.Count(findings.Original.Cases, "outcome"), CellText.Count(findings.Original.Events, "event"));
        output.WriteLine(Invariant($"{outcomes} measured, with {events}; {findings.Learned:N0} learned."));
        if (findings.StillOpen > 0)
        {
            output.WriteLine(
                $"Not measured: {CellText.Count(findings.StillOpen, "case")} with a window still open at the last case's time."
            );
        }

        if (findings.Original.Cases > 0)
        {
            WriteOverall(output, findings.Original, findings.Revised);
        }

        if (findings.AllScores is { } all)
        {
            EpisodeText.WriteAllScores(output, all, findings);
        }

        if (findings.Episodes is { } episodes)
        {
            EpisodeText.WriteWard(output, episodes.Ward);
        }

        if (findings.Original.Cases > 0)
        {
            WriteSites(output, findings.BySite);
            WriteRegret(output, spec, findings.Regret!);
            WriteAlarms(output, findings.Alarms, findings.Original.Events);
        }

        GuardText.Write(output, findings.Guards);

        if (findings.Comparison is { } comparison)
        {
            WriteComparison(output, comparison);
        }

        if (findings is { Sites: > 1, Comparison: null } && spec.Method is not RevisionMethod.Hierarchical)
        {
            output.WriteLine();
            output.WriteParagraph(
                "With several sites, try --method hierarchical, which follows a change at all of them at once. "
                    + "--compare ranks every method."
            );
        }

        output.WriteLine();
        output.WriteLine(findings.Verdict);
    }

    private static void WriteOverall(TextWriter output, MetricSet original, MetricSet revised)
    {
        string[] Row(string name, Func<MetricSet, string> figure, string meaning) => [name, figure(original), figure(revised), meaning];
        output.WriteLine();
        output.WriteTable(
            "llll",
            [
                ["", "original", "revised", ""],
                Row("log loss", set => Number(set.LogLoss, "F6"), "lower is better"),
                Row("O/E", set => Interval(set.OeRatio, "F4", "F2"), "events observed / expected; 1 is ideal"),
                Row("calibration slope", set => Interval(set.Slope, "F4", "F2"), "1 is ideal; below 1, risks are too extreme"),
                Row("AUC", set => Interval(set.Auc, "F4", "F2"), "ranking of cases; higher is better"),
                .. original.Thresholds.Select(
                    (at, i) =>
                        Row(
                            Invariant($"flagged at {at.Threshold:0.####%}"),
                            set => $"{Number(set.Thresholds[i].FlagRate, "0.0%")}, finding {Number(set.Thresholds[i].Sensitivity, "0.0%")}",
                            "share of cases, and of events"
                        )
                ),
            ]
        );
        string[] shown = ["logLoss", "oeRatio", "slope", "auc"];
        var undefined = original.Undefined.Concat(revised.Undefined).Where(pair => shown.Contains(pair.Key));
        foreach (var reason in undefined.Select(pair => pair.Value).Distinct())
        {
            output.WriteLine($"{Undefined}: {reason}");
        }
    }

    private static void WriteSites(TextWriter output, IReadOnlyList<SiteFindings> sites)
    {
        if (sites.Count < 2)
        {
            return;
        }

        output.WriteLine();
        output.WriteTable(
            "lrrrll",
            [
                ["Sites that changed most", "cases", "events", "mean change", "O/E", "log loss"],
                .. sites
                    .OrderByDescending(site => site.MeanChange)
                    .Take(SitesShown)
                    .Select(site =>
                        (string[])
                            [
                                site.Site,
                                Number(site.Rows, "N0"),
                                Number(site.Original.Events, "N0"),
                                $"{Number(100 * site.MeanChange, "F1")} points",
                                $"{Number(site.Original.OeRatio?.Value, "F2")} -> {Number(site.Revised.OeRatio?.Value, "F2")}",
                                $"{Number(site.Original.LogLoss, "F4")} -> {Number(site.Revised.LogLoss, "F4")}",
                            ]
                    ),
            ]
        );
    }

    private static void WriteRegret(TextWriter output, ModelSpec spec, RegretFigures regret)
    {
        static string[] Row(string name, double total, double perCase, double? bound) =>
            [
                name,
                Number(total, "+#,0.0;-#,0.0;0.0"),
                Number(perCase, "+0.00000;-0.00000;0.00000"),
                bound is null ? "none" : Number(bound, "N1"),
            ];
        output.WriteLine();
        output.WriteTable(
            "lrrr",
            [
                ["Regret (extra log loss; below 0 is a gain)", "total", "per case", regret.Sites > 1 ? "sites' bounds" : "bound"],
                Row("Type I, against the locked model", regret.TypeI, regret.TypeIPerCase, regret.TypeIBound),
                Row("Type II, against the best fits in hindsight", regret.TypeII, regret.TypeIIPerCase, regret.TypeIIBound),
            ]
        );
        output.WriteParagraph($"Hindsight also fits chance, so Type II is usually above 0. {RegretWords.Promise(spec)}");
    }

    private static void WriteAlarms(TextWriter output, IReadOnlyList<AlarmFinding> alarms, long events)
    {
        if (alarms.Count == 0)
        {
            return;
        }

        var kinds = alarms
            .GroupBy(alarm => alarm.Kind)
            .OrderBy(kind => kind.Key)
            .Select(kind =>
                $"{kind.Count()} for {FileChoices.Spell(kind.Key)} at "
                + $"{CellText.QuoteAll([.. kind.Select(alarm => alarm.Site).Distinct()], 3)}"
            );
        output.WriteLine();
        output.WriteParagraph($"Alarms that would have rung: {string.Join("; ", kinds)}. {FalseAlarms.Sentence(events)}");
    }

    private static void WriteComparison(TextWriter output, Comparison comparison)
    {
        const string Signed = "+0.00000;-0.00000;0";
        static string Difference(Estimate estimate) => estimate is { Value: 0, Lower: 0 or null } ? "" : Interval(estimate, Signed, Signed);
        output.WriteLine();
        if (comparison.Ranking.Count > 0)
        {
            output.WriteTable(
                "lllll",
                [
                    ["Method", "log loss", "minus the best", "minus locked", ""],
                    .. comparison.Ranking.Select(rank =>
                        (string[])
                            [
                                rank.Method,
                                Number(rank.LogLoss, "F6"),
                                Difference(rank.VersusBest),
                                Difference(rank.VersusLocked),
                                rank.Verdict,
                            ]
                    ),
                ]
            );
        }

        output.WriteParagraph(comparison.Ranking.Count > 0 ? $"{comparison.Conclusion} {Comparison.Explanation}" : comparison.Conclusion);
    }

    private static string Number(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? Undefined;

    private static string Interval(Estimate? estimate, string format, string endFormat) =>
        Number(estimate?.Value, format)
        + (estimate is { Lower: { } lower, Upper: { } upper } ? $" ({Number(lower, endFormat)} to {Number(upper, endFormat)})" : "");
}
