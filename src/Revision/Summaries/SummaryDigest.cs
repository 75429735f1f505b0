using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>The few sums of a summary that judge a site without fitting anything, so that thousands can be judged at once.</summary>
internal sealed class SummaryDigest
{
    private SeriesDigest[] series = [new(), new(), new()];

    /// <summary>The sum of the squares of each case's revised log loss minus its original one.</summary>
    public double LossGapSquares { get; private set; }

    public DailySavings Savings { get; } = new();

    /// <summary>The cases, measured or not, whose risks were worked out afterwards and given to nobody.</summary>
    public long Replayed { get; private set; }

    public SeriesDigest this[Series which] => series[(int)which];

    public static SummaryDigest Of(MonthSummary summary)
    {
        var all = Enum.GetValues<Series>();
        var digest = new SummaryDigest
        {
            LossGapSquares = summary.Bins(Series.Revised).LossGapSquares,
            Replayed = summary.Feed.Replayed,
            series = Array.ConvertAll(all, which => SeriesDigest.Of(summary.Bins(which))),
        };
        digest.Savings.Merge(summary.Savings);
        foreach (var group in summary.Subgroups)
        {
            Array.ForEach(all, which => digest[which].Add(group, summary.Bins(which, group).Sums.Counts));
        }

        return digest;
    }

    /// <summary>The same from a stored summary, without building its bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SummaryDigest Of(ReadOnlySpan<byte> summary, IReadOnlyList<double> thresholds)
    {
        var stored = new StoredSummary(summary, feed: null);
        var digest = new SummaryDigest { Replayed = FeedCounts.ReplayedIn(stored.Field(StoredSummary.FeedField)) };
        digest.Savings.Merge(stored.Field(StoredSummary.SavingsField));
        if (stored.Next())
        {
            digest.LossGapSquares = stored.Revised.LossGapSquares;
            digest.series =
            [
                SeriesDigest.Of(stored.Original, stored.Thresholds, thresholds),
                SeriesDigest.Of(stored.Revised, stored.Thresholds, thresholds),
                SeriesDigest.Of(stored.Served, stored.Thresholds, thresholds),
            ];
        }

        while (stored.Next())
        {
            digest[Series.Original].Add(stored.Group, stored.Original.Counts);
            digest[Series.Revised].Add(stored.Group, stored.Revised.Counts);
            digest[Series.Served].Add(stored.Group, stored.Served.Counts);
        }

        return digest;
    }

    public static SummaryDigest Sum(IEnumerable<SummaryDigest> digests)
    {
        var sum = new SummaryDigest();
        foreach (var digest in digests)
        {
            sum.LossGapSquares += digest.LossGapSquares;
            sum.Replayed += digest.Replayed;
            sum.Savings.Merge(digest.Savings);
            for (var which = Series.Original; which <= Series.Served; which++)
            {
                sum[which].Add(digest[which]);
            }
        }

        return sum;
    }
}
