using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>One month of one site, or of several together, whether it is held as stored bytes or as bins.</summary>
internal readonly record struct SummarisedMonth(int Month, SummaryTotals Totals, SummarisedMonth.Addition AddTo)
{
    public delegate void Addition(MonthSummary sum, bool subgroups);

    public static SummarisedMonth Of(int month, SummaryTotals totals, byte[] stored) =>
        new(month, totals, (sum, subgroups) => sum.MergeBytes(stored, subgroups));

    public static SummarisedMonth Of(int month, MonthSummary summary) =>
        new(month, summary.Totals, (sum, subgroups) => sum.Merge(summary, subgroups));
}

/// <summary>Builds the views that need fits, from months in order.</summary>
internal sealed class SummarisedMonths(RevisionModel model, IReadOnlyList<SummarisedMonth> months, Timeline timeline)
{
    private const int EventsPerStep = 40;
    private const int FewestSteps = 6;
    private const int MostSteps = 30;

    private static readonly int[] StepMonths = [1, 2, 3, 6, 12];

    private readonly SummarisedMonth[] measured = [.. months.Where(month => month.Totals.Measured > 0)];

    private Period Measured => new(measured[0].Month, measured[^1].Month);

    public Accuracy Accuracy()
    {
        if (measured.Length == 0)
        {
            return RiskCurves.Of(default, new(model));
        }

        var summary = Within(Measured);
        return RiskCurves.Of(timeline.StretchOf(Measured), summary) with
        {
            Choices = new ThresholdChoices(summary).All(),
            CasesPerWeek = CasesPerWeek(),
        };
    }

    public Accuracy[] FourPeriods()
    {
        if (measured.Length == 0 || Measured.Months < 4)
        {
            return [];
        }

        int FirstMonth(int quarter) => Measured.From + (Measured.Months * quarter / 4);
        return [.. Enumerable.Range(0, 4).Select(quarter => Accuracy(new(FirstMonth(quarter), FirstMonth(quarter + 1) - 1)))];
    }

    public SubgroupRow[] Subgroups() => SubgroupRows.Of(model.Spec, Merged(measured, subgroups: true));

    /// <summary>Joins months, counting back from the latest, until a step holds enough events to be read.</summary>
    public Trend Trend(IReadOnlyList<Mark> marks)
    {
        if (measured.Length == 0)
        {
            return new(timeline.Dated, [], []);
        }

        var (span, length) = (Measured, MonthsPerStep());
        var lastMonths = measured.Select(month => span.To - ((span.To - month.Month) / length * length)).Distinct();
        var steps = lastMonths
            .Select(last => new Period(Math.Max(span.From, last - length + 1), last))
            .Select(step => new TrendStep(timeline.Middle(step), timeline.StretchOf(step), SeriesFigures.Screened(Within(step))));
        return new(timeline.Dated, [.. steps], marks);
    }

    public FeedHealth Feed(Period period, IReadOnlyList<Mark> marks)
    {
        var feed = Merged(months.Where(month => period.Contains(month.Month))).Feed;
        var inputs = model.InputNames.Select((name, input) => Gaps(feed, name, input));
        var steps = months.Where(month => month.Totals.Cases >= SmallCells.Least).Select(Scores);
        return new(feed.Cases, feed.Outcomes, feed.Treated, [.. inputs], [.. steps], marks);
    }

    // The first and last months may be only part of one. With episodes, the cases include scores that are never measured.
    private double? CasesPerWeek()
    {
        var whole = timeline.Dated && !model.HasEpisodes ? measured.Skip(1).SkipLast(1).ToArray() : [];
        var days = whole.Sum(month => (MonthSummary.EndOf(month.Month) - MonthSummary.StartOf(month.Month)).TotalDays);
        return days > 0 ? 7 * whole.Sum(month => month.Totals.Cases) / days : null;
    }

    private InputGaps Gaps(FeedCounts feed, string name, int input)
    {
        var variable = model.Spec.Variables.ElementAtOrDefault(input - model.Spec.Challengers.Count);
        long? unknown = variable is { Levels: not null } ? feed.Unknown(input) : null;
        long? far = variable is { Levels: null } ? feed.Far(input) : null;
        double? missingShare = feed.Cases > 0 ? (double)feed.Missing(input) / feed.Cases : null;
        return new(name, feed.Missing(input), missingShare, unknown, far);
    }

    private FeedStep Scores(SummarisedMonth month)
    {
        var (period, feed) = (new Period(month.Month, month.Month), Merged([month]).Feed);
        var (low, median, high) = (feed.ScoreQuantile(0.1), feed.ScoreQuantile(0.5), feed.ScoreQuantile(0.9));
        return new(timeline.Middle(period), timeline.StretchOf(period), feed.Cases, low, median, high);
    }

    private int MonthsPerStep()
    {
        var events = measured.Sum(month => month.Totals.Events);
        var allowed = StepMonths.Where(length => length == 1 || Measured.Months >= FewestSteps * length).ToArray();
        var readable = allowed.FirstOrDefault(length => events * length >= EventsPerStep * measured.Length, allowed[^1]);
        return Math.Max(readable, (measured.Length + MostSteps - 1) / MostSteps);
    }

    private MonthSummary Merged(IEnumerable<SummarisedMonth> parts, bool subgroups = false)
    {
        var merged = new MonthSummary(model);
        foreach (var part in parts)
        {
            part.AddTo(merged, subgroups);
        }

        return merged;
    }

    private Accuracy Accuracy(Period period) => RiskCurves.Of(timeline.StretchOf(period), Within(period));

    private MonthSummary Within(Period period) => Merged(measured.Where(month => period.Contains(month.Month)));
}
