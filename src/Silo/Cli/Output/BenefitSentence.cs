using System.Diagnostics;
using System.Globalization;
using RevisionGrid.CaseFiles;
using RevisionGrid.Figures;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

/// <summary>Words a replay's benefit for the terminal. It decides nothing.</summary>
internal static class BenefitSentence
{
    public static string Of(ReplayFindings findings)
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
            Effect.Unclear => $"Revising made no clear difference on these cases: log loss changed by {Signed(-saving)}, "
                + $"which could be chance (95% interval {Signed(-most)} to {Signed(-least)}).",
            _ => throw new UnreachableException($"The effect {benefit.Effect} has no sentence."),
        };
    }
}
