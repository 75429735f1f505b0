using MathNet.Numerics.Distributions;

namespace RevisionGrid.Revision;

/// <summary>
/// Decides whether events matched risks. The limits are fixed, as on a funnel plot, so a site has the same verdict on every page
/// and for every reader, however many other sites there are.
/// </summary>
internal static class CalibrationRule
{
    // A site gets up to six looks: four spans of time, its subgroups and its slope.
    // Together they call a right site off once in 500 at most.
    private const double OffChance = 0.002 / 6;
    private const double DoubtChance = 0.005;
    private const double UnremarkableChance = 0.05;

    // With enough cases any error is beyond chance, so it must also be large enough to matter.
    private const double MaterialRatio = 1.1;
    private const double MaterialSlope = 0.2;

    /// <summary>Risks are called right only if the interval of their O/E rules out an error of this size.</summary>
    private const double LargeRatio = 1.5;

    /// <summary>An interval this close to 1 is right enough, whether or not it holds 1.</summary>
    private const double SmallRatio = 1.25;

    private const int FewEvents = 20;
    private const int EventsForSlope = 50;

    private static readonly int[] LatestMonths = [1, 3, 12];

    /// <summary>Judges risks over the whole period and its latest months, so that a long good history cannot hide a break.</summary>
    /// <param name="months">In order. A single entry is judged as a whole only.</param>
    public static CalibrationVerdict Judge(ModelSpec spec, IEnumerable<(int Month, SiteCounts Counts)> months, SeriesDigest digest)
    {
        var spans = Spans([.. months.Where(month => month.Counts.Cases > 0)]);
        var (whole, worst) = (spans[0], spans.MinBy(span => Chance(span.Counts)));
        var verdict = Judge(Chance(worst.Counts) < DoubtChance ? worst : whole);
        if ((verdict.IsOff || verdict.IsDoubtful) && Recovery(spans, worst) is { } recovered)
        {
            return recovered;
        }

        return verdict.IsOff ? verdict : WorstSubgroup(spec, digest, whole.Counts) ?? Slope(digest, whole.Counts) ?? verdict;
    }

    /// <summary>Every subgroup whose risks were clearly too low or too high over the whole period, the clearest first.</summary>
    public static CalibrationVerdict[] SubgroupsOff(ModelSpec spec, SeriesDigest digest, SiteCounts whole)
    {
        var among = digest.Subgroups.Count(pair => pair.Value.Cases > 0);
        return
        [
            .. from pair in digest.Subgroups
            where pair.Value.Cases < whole.Cases
            let chance = Chance(pair.Value)
            where chance * among < OffChance
            orderby chance, pair.Key.Input, pair.Key.Level
            let name = pair.Key.NameIn(spec)
            select Judge(pair.Value, among) with
            {
                Variable = name.Variable,
                Level = name.Level,
            },
        ];
    }

    /// <param name="among">How many groups are being looked at together.</param>
    public static CalibrationVerdict Judge(SiteCounts counts, int among = 1)
    {
        var verdict = new CalibrationVerdict { Standing = StandingOf(counts, among) };
        return SmallCells.Hide(counts.Cases)
            ? verdict
            : verdict with
            {
                Cases = counts.Cases,
                Events = counts.Events,
                Expected = counts.Expected,
            };
    }

    private static CalibrationVerdict Judge(MonthSpan span) => Judge(span.Counts) with { From = span.From, To = span.To };

    private static Standing StandingOf(SiteCounts counts, int among)
    {
        var (chance, moreEvents) = (Chance(counts), counts.Events > counts.Expected);
        var tolerated = chance >= UnremarkableChance ? LargeRatio : SmallRatio;
        return (chance * among) switch
        {
            _ when counts.Cases == 0 => Standing.NoOutcomes,
            < OffChance => moreEvents ? Standing.TooLow : Standing.TooHigh,
            < DoubtChance => moreEvents ? Standing.MaybeLow : Standing.MaybeHigh,
            _ when Math.Max(counts.Events, counts.Expected) < FewEvents => Standing.TooFew,
            _ when Within(counts, tolerated) => Standing.Right,
            _ => Standing.Unclear,
        };
    }

    /// <summary>The whole period, then the latest months, shortest first.</summary>
    private static List<MonthSpan> Spans((int Month, SiteCounts Counts)[] measured)
    {
        List<MonthSpan> spans = [new(Sum(measured), null, null)];
        foreach (var length in LatestMonths)
        {
            var latest = Array.FindAll(measured, month => month.Month > measured[^1].Month - length);
            if (latest.Length < measured.Length)
            {
                spans.Add(new(Sum(latest), MonthSummary.StartOf(latest[0].Month), MonthSummary.EndOf(latest[^1].Month)));
            }
        }

        return spans;
    }

    /// <summary>An error is over once a span of three months or more is right by itself, and no later span casts doubt on that.</summary>
    private static CalibrationVerdict? Recovery(List<MonthSpan> spans, MonthSpan worst)
    {
        var calm = spans.Skip(2).TakeWhile(span => span.Counts.Cases < worst.Counts.Cases && Chance(span.Counts) >= UnremarkableChance);
        var mended = calm.Select(Judge).LastOrDefault(verdict => verdict.IsRight);
        return mended is not null && Chance(spans[1].Counts) >= UnremarkableChance ? mended with { Standing = Standing.Recovered } : null;
    }

    private static bool Within(SiteCounts counts, double ratio) =>
        Metrics.OeRatio(counts) is { } estimate && estimate.Lower > 1 / ratio && estimate.Upper < ratio;

    private static CalibrationVerdict? WorstSubgroup(ModelSpec spec, SeriesDigest digest, SiteCounts whole) =>
        SubgroupsOff(spec, digest, whole) is [var worst, ..] ? worst with { Standing = Standing.SubgroupOff } : null;

    private static CalibrationVerdict? Slope(SeriesDigest digest, SiteCounts whole)
    {
        if (Math.Min(whole.Events, whole.Cases - whole.Events) < EventsForSlope || digest.SlopeTest() is not var (z, slope))
        {
            return null;
        }

        var off = 2 * Normal.CDF(0, 1, -Math.Abs(z)) < OffChance && Math.Abs(slope - 1) > MaterialSlope;
        var standing = slope < 1 ? Standing.TooExtreme : Standing.TooFlat;
        return off ? Judge(whole) with { Standing = standing } : null;
    }

    /// <summary>
    /// The two-sided chance that right risks would miss the events by this much; 1 for a miss that does not matter or a small cell.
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
        if (variance > 1000 || cases > int.MaxValue)
        {
            return 2 * Normal.CDF(0, 1, -Math.Abs(events - expected) / Math.Sqrt(variance));
        }

        var tail = events > expected ? Binomial.CDF(1 - rate, (int)cases, cases - events) : Binomial.CDF(rate, (int)cases, events);
        return Math.Min(1, 2 * tail);
    }

    private static SiteCounts Sum((int Month, SiteCounts Counts)[] months) =>
        new(months.Sum(month => month.Counts.Cases), months.Sum(month => month.Counts.Events), months.Sum(month => month.Counts.Expected));

    private readonly record struct MonthSpan(SiteCounts Counts, DateTimeOffset? From, DateTimeOffset? To);
}
