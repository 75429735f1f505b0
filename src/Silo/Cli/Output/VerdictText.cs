using System.Diagnostics;
using System.Globalization;
using RevisionGrid.CaseFiles;
using RevisionGrid.Figures;
using RevisionGrid.Revision;
using static System.FormattableString;

namespace RevisionGrid.Silo.Cli;

/// <summary>Words a replay's verdict for the terminal. It decides nothing.</summary>
internal static class VerdictText
{
    private const int ThresholdsSaid = 3;

    public static string Of(ReplayFindings findings)
    {
        if (findings.Order is not OutcomeOrder.Unrelated)
        {
            return $"No verdict. {OrderRule.Explain(findings.Order)}";
        }

        var revised = RankingRule.Judge(findings.Revised.Cases, findings.Revised.Events, findings.Revised.Auc);
        if (findings.Discrimination.Fails)
        {
            var fromElsewhere = findings.Discrimination.Ranking is Ranking.NearChance && revised.Ranking is Ranking.RanksPatients;
            var rest = fromElsewhere ? $" The revised risks rank them by other means: {Auc(revised)}." : "";
            return Failure(findings.Discrimination, "The score")
                + rest
                + " Check the score and the outcome before you trust any gain from revising.";
        }

        var opening = revised.Fails ? $"{Failure(revised, "The revised risk")} " : "";
        var flags = findings.Benefit.Saving is null
            ? []
            : findings.Original.Thresholds.Zip(findings.Revised.Thresholds).Take(ThresholdsSaid);
        return opening + Benefit(findings) + string.Concat(flags.Select(at => Flags(findings, at.First, at.Second)));
    }

    private static string Failure(DiscriminationVerdict verdict, string subject) =>
        verdict switch
        {
            { Ranking: Ranking.Reversed } =>
                $"{subject} or the outcome looks reversed: higher risks had fewer events, with {Auc(verdict)}.",
            { ClearlyFails: true } => $"{subject} does not rank patients: {Auc(verdict)}, where 0.5 is a coin toss.",
            _ => $"{subject} may not rank patients: {Auc(verdict)}, where 0.5 is a coin toss.",
        };

    private static string Auc(DiscriminationVerdict verdict) =>
        Invariant($"AUC {verdict.Auc!.Value:F2}")
        + (verdict.Auc is { Lower: { } lower, Upper: { } upper } ? Invariant($" (95% interval {lower:F2} to {upper:F2})") : "");

    private static string Flags(ReplayFindings findings, ThresholdFigures before, ThresholdFigures after)
    {
        var (cases, events) = (findings.Original.Cases, findings.Original.Events);
        var flagged = findings.Episodes is null ? "patients" : "counted scores";
        return Invariant(
                $" At {before.Threshold:0.####%}, {flagged} flagged go from {before.FlagRate * cases:N0} to {after.FlagRate * cases:N0}, "
            ) + Invariant($"and events caught from {before.Sensitivity * events:N0} to {after.Sensitivity * events:N0} of {events:N0}.");
    }

    private static string Benefit(ReplayFindings findings)
    {
        var (benefit, cases, events) = (findings.Benefit, findings.Original.Cases, findings.Original.Events);
        if (cases == 0)
        {
            return "No case has an outcome to measure, so there is no telling whether revising would help.";
        }

        if (benefit.Saving is not { Value: var saving, Lower: { } least, Upper: { } most })
        {
            var counts = $"{CellText.Count(events, "event")} and {CellText.Count(cases - events, "non-event")}";
            return $"With {counts} there is no telling whether revising helps; that takes at least {SmallCells.Least} of each.";
        }

        // Enough decimals to show two figures of the interval's half-width, in percent.
        var decimals = Math.Clamp(1 - (int)Math.Floor(Math.Log10(Math.Max(100 * (most - saving), 1e-4))), 1, 4);
        string Percent(double share) => ((100 * share) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture) + "%";
        string Signed(double share) => (share > 0 ? "+" : "") + Percent(share);
        var fall = $"log loss fell by {Percent(saving)} (95% interval {Percent(least)} to {Percent(most)})";
        var rise = $"log loss rose by {Percent(-saving)} (95% interval {Percent(-most)} to {Percent(-least)})";
        return benefit.Effect switch
        {
            Effect.Helps => $"Revising helped on these cases: {fall}.",
            Effect.Harms => $"Revising did harm on these cases: {rise}.",
            Effect.CostsLittle => $"Revising was slightly worse on these cases: {rise}.",
            Effect.Unclear when findings.Learned == 0 =>
                "No outcome was learned before the file ends, so there is no telling whether revising would help.",
            Effect.Unclear when least > 1e-9 => $"Revising made no difference that matters on these cases: {fall}.",
            Effect.Unclear => $"Revising made no clear difference on these cases: log loss changed by {Signed(-saving)}, "
                + $"which could be chance (95% interval {Signed(-most)} to {Signed(-least)}).",
            _ => throw new UnreachableException($"The effect {benefit.Effect} has no sentence."),
        };
    }
}
