using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>What it takes to test one series of risks in its subgroups and for its slope.</summary>
internal sealed class SeriesDigest
{
    private readonly Dictionary<Subgroup, SiteCounts> subgroups = [];

    // Over risks p with logits L: the sums of (y - p) and (y - p) L, and of p (1 - p) times 1, L and L².
    private double residuals;
    private double tilt;
    private double weights;
    private double moment;
    private double spread;

    public IReadOnlyDictionary<Subgroup, SiteCounts> Subgroups => subgroups;

    public CoarseRanks Ranks { get; private set; } = new();

    /// <summary>As <see cref="RiskSums.Flagged"/>. Empty until a case is measured.</summary>
    public long[] Flagged { get; private set; } = [];

    public static SeriesDigest Of(RiskBins bins)
    {
        var (digest, ranks) = (new SeriesDigest { Flagged = [.. bins.Sums.Flagged] }, new List<(int, int)>());
        foreach (var cell in bins.Cells())
        {
            digest.Add(cell, ranks);
        }

        digest.Ranks = new(ranks);
        return digest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SeriesDigest Of(StoredBins bins, double[] storedThresholds, IReadOnlyList<double> thresholds)
    {
        var (digest, ranks) = (new SeriesDigest { Flagged = new long[2 * thresholds.Count] }, new List<(int, int)>());
        RiskBins.AddFlagged(bins, storedThresholds, thresholds, digest.Flagged);
        foreach (var cell in bins.Cells)
        {
            digest.Add(cell, ranks);
        }

        digest.Ranks = new(ranks);
        return digest;
    }

    /// <summary>The score test that the calibration slope is 1, and one Newton step towards it. Null if the risks do not vary.</summary>
    public (double Z, double Slope)? SlopeTest()
    {
        if (weights <= 0)
        {
            return null;
        }

        var information = spread - (moment * moment / weights);
        var score = tilt - (residuals * moment / weights);
        return information > 1e-6 ? (score / Math.Sqrt(information), 1 + (score / information)) : null;
    }

    public void Add(SeriesDigest other)
    {
        (residuals, tilt) = (residuals + other.residuals, tilt + other.tilt);
        (weights, moment, spread) = (weights + other.weights, moment + other.moment, spread + other.spread);
        Ranks.Add(other.Ranks);
        Flagged = Flagged.Length == 0 ? new long[other.Flagged.Length] : Flagged;
        for (var i = 0; i < other.Flagged.Length; i++)
        {
            Flagged[i] += other.Flagged[i];
        }

        foreach (var (group, counts) in other.subgroups)
        {
            Add(group, counts);
        }
    }

    public void Add(Subgroup group, SiteCounts counts)
    {
        ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(subgroups, group, out _);
        total = new(total.Cases + counts.Cases, total.Events + counts.Events, total.Expected + counts.Expected);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(RiskCell cell, List<(int, int)> ranks)
    {
        ranks.Add((cell.Key, (int)cell.Count));
        var logit = cell.MeanLogit;
        var risk = LogOdds.Sigmoid(logit);
        var (residual, weight) = (cell.Count * (cell.Outcome - risk), cell.Count * risk * (1 - risk));
        (residuals, tilt) = (residuals + residual, tilt + (residual * logit));
        (weights, moment, spread) = (weights + weight, moment + (weight * logit), spread + (weight * logit * logit));
    }
}
