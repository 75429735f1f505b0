using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>The few sums of a summary that judge a site without fitting anything, so that thousands can be judged at once.</summary>
internal sealed class SummaryDigest
{
    /// <summary>The sum of the squares of each case's revised log loss minus its original one.</summary>
    public double LossGapSquares { get; private set; }

    public SeriesDigest Original { get; } = new();

    public SeriesDigest Served { get; } = new();

    public static SummaryDigest Of(MonthSummary summary)
    {
        var digest = new SummaryDigest { LossGapSquares = summary.Bins(Series.Revised).LossGapSquares };
        Array.ForEach(summary.Bins(Series.Original).Cells(), digest.Original.Add);
        Array.ForEach(summary.Bins(Series.Served).Cells(), digest.Served.Add);
        foreach (var group in summary.Subgroups)
        {
            digest.Original.Add(group, summary.Bins(Series.Original, group).Sums.Counts);
            digest.Served.Add(group, summary.Bins(Series.Served, group).Sums.Counts);
        }

        return digest;
    }

    /// <summary>The same from a stored summary, without building its bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SummaryDigest Of(ReadOnlySpan<byte> summary)
    {
        var digest = new SummaryDigest();
        var stored = new StoredSummary(summary, feed: null);
        if (stored.Next())
        {
            digest.LossGapSquares = stored.Revised.LossGapSquares;
            digest.Original.Add(stored.Original.Cells);
            digest.Served.Add(stored.Served.Cells);
        }

        while (stored.Next())
        {
            digest.Original.Add(stored.Group, stored.Original.Counts);
            digest.Served.Add(stored.Group, stored.Served.Counts);
        }

        return digest;
    }

    public static SummaryDigest Sum(IEnumerable<SummaryDigest> digests)
    {
        var sum = new SummaryDigest();
        foreach (var digest in digests)
        {
            sum.LossGapSquares += digest.LossGapSquares;
            sum.Original.Add(digest.Original);
            sum.Served.Add(digest.Served);
        }

        return sum;
    }
}
