using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>The few sums of a summary that judge a site without fitting anything, so that thousands can be judged at once.</summary>
internal sealed class SummaryDigest
{
    private readonly Dictionary<Subgroup, SiteCounts> _served = [];

    // Over served risks p with logits L: the sums of (y - p) and (y - p) L, and of p (1 - p) times 1, L and L².
    private double _residual;
    private double _tilt;
    private double _weight;
    private double _moment;
    private double _spread;

    /// <summary>The sum of the squares of each case's revised log loss minus its original one.</summary>
    public double LossGapSquares { get; private set; }

    /// <summary>The counts of the served risks in each subgroup.</summary>
    public IReadOnlyDictionary<Subgroup, SiteCounts> Served => _served;

    /// <summary>The score test that the served risks' calibration slope is 1, and one Newton step towards that slope. Null if the risks do not vary.</summary>
    public (double Z, double Slope)? SlopeTest =>
        _weight > 0 && _spread - (_moment * _moment / _weight) is > 1e-6 and var information && _tilt - (_residual * _moment / _weight) is var score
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
            digest._served[stored.Group] = stored.Served.Counts;
        }

        return digest;
    }

    public static SummaryDigest Sum(IEnumerable<SummaryDigest> digests)
    {
        var sum = new SummaryDigest();
        foreach (var digest in digests)
        {
            sum.LossGapSquares += digest.LossGapSquares;
            (sum._residual, sum._tilt) = (sum._residual + digest._residual, sum._tilt + digest._tilt);
            (sum._weight, sum._moment, sum._spread) = (sum._weight + digest._weight, sum._moment + digest._moment, sum._spread + digest._spread);
            foreach (var (group, counts) in digest._served)
            {
                ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(sum._served, group, out _);
                total = new(total.Cases + counts.Cases, total.Events + counts.Events, total.Expected + counts.Expected);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(RiskCell cell)
    {
        var logit = cell.MeanLogit;
        var risk = RiskPoints.RiskOf(logit);
        var (residual, weight) = (cell.Count * (cell.Outcome - risk), cell.Count * risk * (1 - risk));
        (_residual, _tilt) = (_residual + residual, _tilt + (residual * logit));
        (_weight, _moment, _spread) = (_weight + weight, _moment + (weight * logit), _spread + (weight * logit * logit));
    }
}
