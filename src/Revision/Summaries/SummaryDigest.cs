using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>The few sums of a summary that judge a site without fitting anything, so that thousands can be judged at once.</summary>
internal sealed class SummaryDigest
{
    private readonly Dictionary<Subgroup, SiteCounts> served = [];

    // Over served risks p with logits L: the sums of (y - p) and (y - p) L, and of p (1 - p) times 1, L and L².
    private double residuals;
    private double tilt;
    private double weights;
    private double moment;
    private double spread;

    /// <summary>The sum of the squares of each case's revised log loss minus its original one.</summary>
    public double LossGapSquares { get; private set; }

    /// <summary>The counts of the served risks in each subgroup.</summary>
    public IReadOnlyDictionary<Subgroup, SiteCounts> Served => served;

    /// <summary>The score test that the served risks' calibration slope is 1, and one Newton step towards that slope. Null if the risks do not vary.</summary>
    public (double Z, double Slope)? SlopeTest =>
        weights > 0
        && spread - (moment * moment / weights) is > 1e-6 and var information
        && tilt - (residuals * moment / weights) is var score
            ? (score / Math.Sqrt(information), 1 + (score / information))
            : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SummaryDigest Of(ReadOnlySpan<byte> summary)
    {
        var digest = new SummaryDigest();
        var stored = new StoredSummary(summary, feed: null);
        if (stored.Next())
        {
            digest.LossGapSquares = stored.Revised.LossGapSquares;
            foreach (var cell in stored.Served.Cells)
            {
                digest.Add(cell);
            }
        }

        while (stored.Next())
        {
            digest.served[stored.Group] = stored.Served.Counts;
        }

        return digest;
    }

    public static SummaryDigest Sum(IEnumerable<SummaryDigest> digests)
    {
        var sum = new SummaryDigest();
        foreach (var digest in digests)
        {
            sum.LossGapSquares += digest.LossGapSquares;
            (sum.residuals, sum.tilt) = (sum.residuals + digest.residuals, sum.tilt + digest.tilt);
            (sum.weights, sum.moment, sum.spread) = (sum.weights + digest.weights, sum.moment + digest.moment, sum.spread + digest.spread);
            foreach (var (group, counts) in digest.served)
            {
                ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(sum.served, group, out _);
                total = new(total.Cases + counts.Cases, total.Events + counts.Events, total.Expected + counts.Expected);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(RiskCell cell)
    {
        var logit = cell.MeanLogit;
        var risk = LogOdds.Sigmoid(logit);
        var (residual, weight) = (cell.Count * (cell.Outcome - risk), cell.Count * risk * (1 - risk));
        (residuals, tilt) = (residuals + residual, tilt + (residual * logit));
        (weights, moment, spread) = (weights + weight, moment + (weight * logit), spread + (weight * logit * logit));
    }
}
