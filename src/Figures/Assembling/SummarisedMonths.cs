using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>One month of one site, or of several together.</summary>
internal readonly record struct SummarisedMonth(int Month, SummaryTotals Totals, byte[] Summary);

/// <summary>Builds the views that need fits, from months in order.</summary>
internal sealed class SummarisedMonths(RevisionModel model, IReadOnlyList<SummarisedMonth> months, Timeline timeline)
{
    private const int EventsPerStep = 40;
    private const int MostSteps = 30;

    private static readonly int[] StepMonths = [1, 2, 3, 6, 12];

    private readonly SummarisedMonth[] measured = [.. months.Where(month => month.Totals.Measured > 0)];

    private Period Measured => new(measured[0].Month, measured[^1].Month);

    public static byte[] Merge(RevisionModel model, IEnumerable<byte[]> summaries, bool subgroups) =>
        Merged(model, summaries, subgroups).ToBytes();

    public Accuracy Accuracy() => measured.Length == 0 ? RiskCurves.Of("No measured months", new(model)) : Accuracy(Measured);

    public Accuracy[] FourPeriods() =>
        measured.Length == 0 || Measured.Months < 4
            ? []
            :
            [
                .. Enumerable
                    .Range(0, 4)
                    .Select(i =>
                        Accuracy(new(Measured.From + (Measured.Months * i / 4), Measured.From + (Measured.Months * (i + 1) / 4) - 1))
                    ),
            ];

    public SubgroupRow[] Subgroups()
    {
        var summary = Merged(model, measured.Select(month => month.Summary), subgroups: true);
        long Cases(Subgroup group) => summary.Bins(Series.Served, group).Sums.Cases;
        var groups = model
            .Spec.Variables.SelectMany(
                (variable, index) =>
                    variable.Levels is not { } levels
                        ? []
                        : Enumerable
                            .Range(0, levels.Count + 1)
                            .Select(level => new Subgroup(model.Spec.Challengers.Count + index, level))
                            .Where(group => group.Level < levels.Count || Cases(group) > 0)
            )
            .ToArray();
        var among = Math.Max(1, groups.Count(group => Cases(group) > 0));
        return Array.ConvertAll(groups, group =>
        {
            var ((variable, level), served) = (Overviews.NameOf(model, group), summary.Bins(Series.Served, group).Sums);
            return new SubgroupRow(
                variable,
                level,
                Verdicts.Of(new(served.Cases, served.Events, served.Expected), among),
                Presentable.Each(summary, group, Presentable.Of)
            );
        });
    }

    /// <summary>Joins months, counting back from the latest, until a step holds enough events to be read, but keeps at least six steps.</summary>
    public Trend Trend(IReadOnlyList<Mark> marks)
    {
        if (measured.Length == 0)
        {
            return new(timeline.Dated, [], []);
        }

        var (span, events) = (Measured, measured.Sum(month => month.Totals.Events));
        var lengths = StepMonths.Where(length => length == 1 || span.Months >= 6 * length).ToArray();
        var length = Math.Max(
            lengths.FirstOrDefault(length => events * length >= EventsPerStep * measured.Length, lengths[^1]),
            (measured.Length + MostSteps - 1) / MostSteps
        );
        var steps = measured
            .Select(month => span.To - ((span.To - month.Month) / length * length))
            .Distinct()
            .Select(last => new Period(Math.Max(span.From, last - length + 1), last));
        return new(
            timeline.Dated,
            [
                .. steps.Select(step => new TrendStep(
                    timeline.Middle(step),
                    timeline.Label(step),
                    Presentable.Each(Within(step), null, Presentable.Of)
                )),
            ],
            marks
        );
    }

    public FeedHealth Feed(Period period, IReadOnlyList<Mark> marks)
    {
        var feed = Merged(model, months.Where(month => period.Contains(month.Month)).Select(month => month.Summary), subgroups: false).Feed;
        var inputs = model.InputNames.Select(
            (name, input) =>
                new InputGaps(
                    name,
                    feed.Missing(input),
                    model.Spec.Variables.ElementAtOrDefault(input - model.Spec.Challengers.Count)?.Levels is null
                        ? null
                        : feed.Unknown(input)
                )
        );
        var steps = months
            .Where(month => month.Totals.Cases >= SmallCells.Least)
            .Select(month =>
            {
                var (one, scores) = (new Period(month.Month, month.Month), new FeedCounts());
                _ = new StoredSummary(month.Summary, scores);
                return new FeedStep(
                    timeline.Middle(one),
                    timeline.Label(one),
                    scores.Cases,
                    scores.ScoreQuantile(0.1),
                    scores.ScoreQuantile(0.5),
                    scores.ScoreQuantile(0.9)
                );
            });
        return new(feed.Cases, feed.Outcomes, feed.Treated, [.. inputs], [.. steps], marks);
    }

    private static MonthSummary Merged(RevisionModel model, IEnumerable<byte[]> summaries, bool subgroups)
    {
        var merged = new MonthSummary(model);
        foreach (var summary in summaries)
        {
            merged.MergeBytes(summary, subgroups);
        }

        return merged;
    }

    private Accuracy Accuracy(Period period) => RiskCurves.Of(timeline.Label(period), Within(period));

    private MonthSummary Within(Period period) =>
        Merged(model, measured.Where(month => period.Contains(month.Month)).Select(month => month.Summary), subgroups: false);
}
