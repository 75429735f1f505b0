using MathNet.Numerics.Distributions;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>
/// Decides what outcomes show about risks. The limits are fixed, as on a funnel plot, so a site has the same verdict on every page
/// and for every reader, however many other sites there are.
/// </summary>
internal static class Verdicts
{
    // A site gets up to six looks: four spans of time, its subgroups and its slope. Together they call a right site off once in 500 at most.
    private const double OffChance = 0.002 / 6;
    private const double DoubtChance = 0.005;

    // With enough cases any error is beyond chance, so it must also be large enough to matter.
    private const double MaterialRatio = 1.1;
    private const double MaterialSlope = 0.2;

    /// <summary>Risks are called right only if the interval of their O/E rules out an error of this size.</summary>
    private const double LargeRatio = 1.5;

    /// <summary>An interval this close to 1 is right enough, whether or not it holds 1.</summary>
    private const double SmallRatio = 1.25;

    private const double MaterialLoss = 0.01;
    private const int FewEvents = 20;
    private const int EventsForSlope = 50;

    private static readonly int[] LatestMonths = [1, 3, 12];

    /// <summary>Judges served risks over the whole period and over its latest months, so that a long good history cannot hide a break.</summary>
    /// <param name="months">In order. A single entry is judged as a whole only.</param>
    public static Verdict Of(IReadOnlyList<(int Month, SiteCounts Counts)> months, SummaryDigest digest, Func<Subgroup, string> name)
    {
        var measured = months.Where(month => month.Counts.Cases > 0).ToArray();
        var whole = Sum(measured);
        List<(SiteCounts Counts, string? When)> spans = [(whole, null)];
        foreach (var length in LatestMonths)
        {
            var latest = Array.FindAll(measured, month => month.Month > measured[^1].Month - length);
            if (latest.Length < measured.Length)
            {
                spans.Add((Sum(latest), $"{(latest.Length == 1 ? "in" : "since")} {Period.NameOf(latest[0].Month)}"));
            }
        }

        var (counts, when) = spans.MinBy(span => Chance(span.Counts));
        var verdict = Chance(counts) < DoubtChance ? Of(counts) with { When = when } : Of(whole);
        if (verdict.IsOff || verdict.IsDoubtful)
        {
            // An error counts as over once a span of three months or more is right by itself, and no later span casts doubt on that.
            var mended = spans
                .Skip(2)
                .TakeWhile(span => span.Counts.Cases < counts.Cases && Chance(span.Counts) >= 0.05)
                .LastOrDefault(span => Of(span.Counts).IsRight);
            verdict =
                mended.When is not null && Chance(spans[1].Counts) >= 0.05
                    ? Of(mended.Counts) with
                    {
                        Standing = Standing.Recovered,
                        When = mended.When,
                    }
                    : verdict;
        }

        return verdict.IsOff || verdict.Standing is Standing.Recovered
            ? verdict
            : WorstSubgroup(digest, whole, name) ?? Slope(digest, whole) ?? verdict;
    }

    /// <param name="among">How many groups are being looked at together.</param>
    public static Verdict Of(SiteCounts counts, int among = 1)
    {
        var (chance, low) = (Chance(counts) * among, counts.Events > counts.Expected);
        var standing =
            counts.Cases == 0 ? Standing.NoOutcomes
            : chance < OffChance ? (low ? Standing.TooLow : Standing.TooHigh)
            : chance < DoubtChance ? (low ? Standing.MaybeLow : Standing.MaybeHigh)
            : Math.Max(counts.Events, counts.Expected) < FewEvents ? Standing.TooFew
            : Within(counts, Chance(counts) >= 0.05 ? LargeRatio : SmallRatio) ? Standing.Right
            : Standing.Unclear;
        return SmallCells.Hide(counts.Cases) ? new(standing, 0, 0, 0) : new(standing, counts.Cases, counts.Events, counts.Expected);
    }

    /// <summary>Compares the revision with the original score case by case.</summary>
    public static Benefit Benefit(SummaryTotals totals, double lossGapSquares)
    {
        var saved = totals.LossOriginal - totals.LossRevised;
        var unserved = totals.Measured > 0 && Same(totals.LossServed, totals.LossOriginal) && !Same(totals.LossServed, totals.LossRevised);

        // Until events have happened, lowering every risk looks like a steady gain.
        if (Math.Min(totals.Events, totals.Measured - totals.Events) < SmallCells.Least)
        {
            return new(Effect.TooFew, null, unserved);
        }

        var margin =
            Metrics.Z
            * Math.Sqrt(Math.Max(0, lossGapSquares - (saved * saved / totals.Measured)) * totals.Measured / (totals.Measured - 1));
        var saving = new Estimate
        {
            Value = saved / totals.LossOriginal,
            Lower = (saved - margin) / totals.LossOriginal,
            Upper = (saved + margin) / totals.LossOriginal,
        };
        var effect =
            saving.Lower > 1e-9 ? Effect.Helps
            : saving.Upper > -1e-9 ? Effect.Unclear
            : saving.Value > -MaterialLoss ? Effect.CostsLittle
            : Effect.Harms;
        var served = 1 - (totals.LossServed / totals.LossOriginal);
        return new(effect, saving, unserved) { ServedSaving = Math.Abs(served - saving.Value) >= 0.001 ? served : null };
    }

    /// <summary>Whether two sums are of the same numbers, added in any order.</summary>
    public static bool Same(double a, double b) => Math.Abs(a - b) <= 1e-11 * (1 + Math.Abs(a));

    private static bool Within(SiteCounts counts, double ratio) =>
        Metrics.OeRatio(counts) is { } estimate && estimate.Lower > 1 / ratio && estimate.Upper < ratio;

    private static Verdict? WorstSubgroup(SummaryDigest digest, SiteCounts whole, Func<Subgroup, string> name)
    {
        var (group, counts) = digest
            .Served.Where(pair => pair.Value.Cases < whole.Cases)
            .DefaultIfEmpty()
            .MinBy(pair => Chance(pair.Value));
        return Of(counts, digest.Served.Count) is { IsOff: true } verdict && counts.Cases > 0
            ? verdict with
            {
                Standing = Standing.SubgroupOff,
                Subgroup = name(group),
            }
            : null;
    }

    private static Verdict? Slope(SummaryDigest digest, SiteCounts whole) =>
        Math.Min(whole.Events, whole.Cases - whole.Events) >= EventsForSlope
        && digest.SlopeTest is var (z, slope)
        && 2 * Normal.CDF(0, 1, -Math.Abs(z)) < OffChance
        && Math.Abs(slope - 1) > MaterialSlope
            ? Of(whole) with
            {
                Standing = slope < 1 ? Standing.TooExtreme : Standing.TooFlat,
            }
            : null;

    /// <summary>
    /// The two-sided chance that right risks would miss the events by this much; 1 for a miss that does not matter or a cell that is suppressed.
    /// Risks that differ vary less than a binomial with their mean, so this errs on the side of chance.
    /// </summary>
    private static double Chance(SiteCounts counts)
    {
        var (cases, events, expected) = counts;
        if (cases < SmallCells.Least || (events < expected * MaterialRatio && events > expected / MaterialRatio))
        {
            return 1;
        }

        var rate = Math.Clamp(expected / cases, 1e-9, 1 - 1e-9);
        var variance = expected * (1 - rate);
        var tail =
            variance > 1000 || cases > int.MaxValue ? Normal.CDF(0, 1, -Math.Abs(events - expected) / Math.Sqrt(variance))
            : events > expected ? Binomial.CDF(1 - rate, (int)cases, cases - events)
            : Binomial.CDF(rate, (int)cases, events);
        return Math.Min(1, 2 * tail);
    }

    private static SiteCounts Sum((int Month, SiteCounts Counts)[] months) =>
        new(months.Sum(month => month.Counts.Cases), months.Sum(month => month.Counts.Events), months.Sum(month => month.Counts.Expected));
}
