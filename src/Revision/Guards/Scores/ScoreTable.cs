using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>How a site's scores are spread, how often each exact value comes, and how much each resembles the one before.</summary>
internal struct ScoreTable
{
    private const int Bins = 50;
    private const int SlotBits = 6;
    private const int Slots = 1 << SlotBits;

    private BinCounts bins;
    private SlotCounts slots;
    private double count;
    private double risks;
    private double logits;
    private double squares;
    private double squaredSteps;

    public readonly double Count => count;

    public readonly double MeanRisk => risks / count;

    public readonly double MeanLogit => logits / count;

    public readonly double Variance => Math.Max((squares / count) - (MeanLogit * MeanLogit), 0);

    /// <summary>The correlation of neighbours, which is high where files are sorted or a patient is scored again and again.</summary>
    public readonly double Correlation => Variance > 1e-9 ? Math.Clamp(1 - (squaredSteps / count / (2 * Variance)), 0, 0.99) : 0.99;

    /// <param name="step">The log-odds less those of the case before.</param>
    public void Add(double original, double logit, double step)
    {
        bins[GuardScale.Bin(logit, Bins)]++;
        slots[Slot(original)]++;
        (count, risks, logits) = (count + 1, risks + original, logits + logit);
        (squares, squaredSteps) = (squares + (logit * logit), squaredSteps + (step * step));
    }

    /// <summary>Fades this table to that weight, and adds the other.</summary>
    public void Absorb(double weight, in ScoreTable other)
    {
        Absorb(bins, weight, other.bins);
        Absorb(slots, weight, other.slots);
        count = (weight * count) + other.count;
        risks = (weight * risks) + other.risks;
        logits = (weight * logits) + other.logits;
        squares = (weight * squares) + other.squares;
        squaredSteps = (weight * squaredSteps) + other.squaredSteps;
    }

    /// <summary>At least the share of scores with exactly that value.</summary>
    public readonly double ShareOf(double original) =>
        (Math.Min(slots[Slot(original)], bins[GuardScale.Bin(GuardScale.Logit(original), Bins)]) + 1) / (count + 1);

    /// <summary>The most by which the other's count beyond some cut, at one end, exceeds this table's share of that many cases.</summary>
    public readonly double TailExcess(in ScoreTable other, bool high, double cases)
    {
        var (usual, seen, excess) = (0.5, 0.0, 0.0);
        for (var step = 0; step < Bins; step++)
        {
            var bin = high ? Bins - 1 - step : step;
            (usual, seen) = (usual + bins[bin], seen + other.bins[bin]);
            excess = Math.Max(excess, seen - (cases * usual / count));
        }

        return excess;
    }

    private static int Slot(double original) => (int)((BitConverter.DoubleToUInt64Bits(original) * 0x9E3779B97F4A7C15) >> (64 - SlotBits));

    private static void Absorb(Span<double> into, double weight, ReadOnlySpan<double> other)
    {
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = (weight * into[i]) + other[i];
        }
    }

    [InlineArray(Bins)]
    private struct BinCounts
    {
        private double first;
    }

    [InlineArray(Slots)]
    private struct SlotCounts
    {
        private double first;
    }
}
