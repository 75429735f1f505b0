using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace RevisionGrid.Revision;

/// <summary>
/// One method's place in a comparison. A difference is in mean log loss, this method's minus the other's, so below zero is better.
/// </summary>
/// <param name="Method">locked, or a method as a spec spells it.</param>
/// <param name="Verdict">A few words for a table, in which a difference that could be noise reads as such.</param>
internal sealed record RankedMethod(string Method, double LogLoss, Estimate VersusBest, Estimate VersusLocked, string Verdict);

/// <summary>The locked model and every method on the same cases, best first.</summary>
/// <param name="Ranking">Empty if no row has an outcome.</param>
/// <param name="Conclusion">One or two plain sentences.</param>
internal sealed record Comparison(long Cases, IReadOnlyList<RankedMethod> Ranking, string Conclusion)
{
    public const string Explanation =
        "Differences are in mean log loss on the same cases; lower is better. The 95% intervals come "
        + "from 20 consecutive stretches of the file, "
        + "which allows for runs of good or bad luck shorter than a stretch. They do not allow for having picked the best of five.";

    private const string Locked = "locked";
    private const int Stretches = 20;
    private const int FewestOfEachOutcome = 20;

    /// <summary>How many rows <see cref="Run"/> replays in all.</summary>
    public static long RowsToRun(ReplayResult replay) => (MethodDescription.All.Count - 1L) * replay.Cases.Count;

    /// <summary>Replays the cases under the other methods, keeping the prior and every other key that applies to them.</summary>
    /// <param name="progress">Told the rows done so far, up to <see cref="RowsToRun"/>.</param>
    public static Comparison Run(ReplayResult replay, IProgress<int>? progress = null)
    {
        var measured = replay.Order.Where(row => replay.Outcomes[row].HasValue).ToArray();
        if (measured.Length == 0)
        {
            return new(0, [], "No row has an outcome, so there is nothing to compare.");
        }

        List<Losses> methods = [Losses.Of(Locked, replay.Locked, replay.Outcomes, measured)];
        var done = 0;
        foreach (var method in MethodDescription.All.Reverse().Select(description => description.Method))
        {
            var run = replay;
            if (method != replay.Model.Spec.Method)
            {
                run = Replay.Run(
                    new RevisionModel(SpecRules.WithMethod(replay.Model.Spec, method)),
                    replay.Cases,
                    new Offset(progress, done)
                );
                done += replay.Cases.Count;
            }

            methods.Add(Losses.Of(ContractJson.Name(method), run.Revised, replay.Outcomes, measured));
        }

        var events = measured.Count(row => replay.Outcomes[row] == true);
        var enough = Math.Min(events, measured.Length - events) >= FewestOfEachOutcome;
        var best = methods.MinBy(method => method.Mean)!;
        var ranking = methods
            .OrderBy(method => method.Mean)
            .Select(method =>
            {
                var gap = Difference(method, best, enough);
                var verdict = gap.Lower switch
                {
                    _ when method == best => "lowest loss",
                    null => "too few outcomes to tell",
                    > 0 => $"worse than {best.Method}",
                    _ => $"within noise of {best.Method}",
                };
                return new RankedMethod(method.Method, method.Mean, gap, Difference(method, methods[0], enough), verdict);
            })
            .ToList();
        return new(measured.Length, ranking, Conclude(ranking, enough));
    }

    // Batch means: neighbouring cases share a learner's state, so an interval that took cases as independent would be too narrow.
    private static Estimate Difference(Losses a, Losses b, bool withInterval)
    {
        var mean = a.Mean - b.Mean;
        double? reach = withInterval
            ? StudentT.InvCDF(0, 1, Stretches - 1, 0.975)
                * a.ByStretch.Zip(b.ByStretch, (x, y) => x - y).StandardDeviation()
                / Math.Sqrt(Stretches)
            : null;
        return new()
        {
            Value = mean,
            Lower = mean - reach,
            Upper = mean + reach,
        };
    }

    private static string Conclude(List<RankedMethod> ranking, bool enough)
    {
        if (!enough)
        {
            return $"With fewer than {FewestOfEachOutcome} events or non-events, this ranking cannot be told from noise.";
        }

        var best = ranking[0].Method;
        var close = ranking.Skip(1).Where(method => !(method.VersusBest.Lower > 0)).Select(method => method.Method).ToList();
        var lead =
            close.Count == 0
                ? $"The lowest log loss was {best}'s, by more than noise."
                : $"The lowest log loss was {best}'s, "
                    + $"but its lead over {string.Join(", ", close[..^1])}{(close.Count > 1 ? " and " : "")}{close[^1]} could be noise.";
        return best == Locked || close.Contains(Locked) ? $"{lead} These cases do not show that revising beats locking." : lead;
    }

    private sealed record Losses(string Method, double Mean, double[] ByStretch)
    {
        public static Losses Of(string method, double[] risks, bool?[] outcomes, int[] measured)
        {
            var (sums, counts) = (new double[Stretches], new int[Stretches]);
            for (var i = 0; i < measured.Length; i++)
            {
                var stretch = (long)i * Stretches / measured.Length;
                sums[stretch] += RiskSums.LossOf(risks[measured[i]], outcomes[measured[i]] == true);
                counts[stretch]++;
            }

            return new(method, sums.Sum() / measured.Length, [.. sums.Zip(counts, (sum, count) => sum / Math.Max(1, count))]);
        }
    }

    private sealed class Offset(IProgress<int>? progress, int before) : IProgress<int>
    {
        public void Report(int value) => progress?.Report(before + value);
    }
}
