using MathNet.Numerics.Statistics;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;
using static System.FormattableString;

namespace RevisionGrid.Silo.Cli;

/// <summary>One sentence on whether revising helped, from the paired difference in each case's log loss.</summary>
internal static class ReplayVerdict
{
    private const int FewestOfEachOutcome = 10;

    public static string Of(double[] original, double[] revised, bool[] outcomes, long learned)
    {
        var events = outcomes.AsSpan().Count(true);
        if (outcomes.Length == 0)
        {
            return "No case has an outcome to measure, so there is no telling whether revising would help.";
        }

        if (Math.Min(events, outcomes.Length - events) < FewestOfEachOutcome)
        {
            var counts = $"{CellText.Count(events, "event")} and {CellText.Count(outcomes.Length - events, "non-event")}";
            return $"With {counts} there is no telling whether revising helps; that takes at least {FewestOfEachOutcome} of each.";
        }

        if (learned == 0)
        {
            return "No outcome was learned before the file ends, so there is no telling whether revising would help.";
        }

        var (difference, loss) = (new RunningStatistics(), 0.0);
        for (var i = 0; i < outcomes.Length; i++)
        {
            var before = RiskSums.LossOf(original[i], outcomes[i]);
            difference.Push(RiskSums.LossOf(revised[i], outcomes[i]) - before);
            loss += before / outcomes.Length;
        }

        var change = 100 * difference.Mean / loss;
        var reach = 100 * Metrics.Z * difference.StandardDeviation / Math.Sqrt(outcomes.Length) / loss;
        var (size, digits) = (Math.Abs(change), Math.Clamp(1 - (int)Math.Floor(Math.Log10(Math.Max(reach, 1e-4))), 1, 4));
        string Percent(double value, string sign = "") =>
            sign + value.ToString(Invariant($"F{digits}"), System.Globalization.CultureInfo.InvariantCulture) + "%";
        var interval = $"{Percent(size)} (95% interval {Percent(size - reach)} to {Percent(size + reach)})";
        return size <= reach
                ? $"Revising made no clear difference on these cases: log loss changed by {Percent(change, change > 0 ? "+" : "")}, "
                    + $"which could be chance (95% interval {Percent(change - reach)} to {Percent(change + reach, "+")})."
            : change < 0 ? $"Revising helped on these cases: log loss fell by {interval}."
            : $"Revising did harm on these cases: log loss rose by {interval}.";
    }
}
