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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(StoredCells cells)
    {
        foreach (var cell in cells)
        {
            Add(cell);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(RiskCell cell)
    {
        var logit = cell.MeanLogit;
        var risk = LogOdds.Sigmoid(logit);
        var (residual, weight) = (cell.Count * (cell.Outcome - risk), cell.Count * risk * (1 - risk));
        (residuals, tilt) = (residuals + residual, tilt + (residual * logit));
        (weights, moment, spread) = (weights + weight, moment + (weight * logit), spread + (weight * logit * logit));
    }
}
