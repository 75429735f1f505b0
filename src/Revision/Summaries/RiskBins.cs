using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>
/// One series of risks over one group of cases: exact sums, and sparse bins 1/256 of a logit wide. A bin keeps its events and its
/// non-events apart, each with the sum of their logits, so a case alone in its bin loses nothing. Logits are whole multiples of
/// 2^-20, which makes merging and undoing exact in any order. Stored summaries depend on both sizes.
/// </summary>
internal sealed class RiskBins(IReadOnlyList<double> thresholds)
{
    private const double TicksPerLogit = 1 << 20;
    private const int BinShift = 12;

    // The key is twice the bin, plus one for events. Offsets are in ticks from the middle of the bin.
    private readonly Dictionary<int, (long Count, long Offsets)> _cells = [];

    public RiskSums Sums { get; } = new(thresholds);

    /// <summary>The sum of the squares of each case's log loss minus the original score's, for a paired interval.</summary>
    public double LossGapSquares { get; private set; }

    public void Add(double risk, bool outcome, double originalLoss, int weight)
    {
        var ticks = (int)Math.Round(RiskPoints.LogitOf(RiskSums.Clamp(risk)) * TicksPerLogit);
        var key = ((ticks >> BinShift) << 1) | (outcome ? 1 : 0);
        var gap = RiskSums.LossOf(risk, outcome) - originalLoss;
        Sums.Add(risk, outcome, weight);
        LossGapSquares += weight * gap * gap;
        AddCell(key, weight, (long)weight * (ticks - Middle(key)));
    }

    public RiskPoints Points()
    {
        var logits = new double[_cells.Count];
        var counts = new long[_cells.Count];
        var used = 0;
        foreach (var (key, cell) in _cells)
        {
            if (cell.Count <= 0)
            {
                throw new InvalidOperationException("A summary that undoes more than it holds has no figures.");
            }

            logits[used] = MeanLogit(key, cell.Count, cell.Offsets);
            counts[used++] = (cell.Count << 1) + (key & 1);
        }

        Array.Sort(logits, counts);
        var points = new RiskPoints(used);
        for (var i = 0; i < used; i++)
        {
            points.Add(logits[i], (counts[i] & 1) == 1, counts[i] >> 1);
        }

        return points;
    }

    /// <summary>The sums; the flagged counts of each threshold; then to the end, in order, each cell's step in key, count and offsets.</summary>
    public void Write(SummaryWriter writer)
    {
        writer.Integer(Sums.Cases);
        writer.Integer(Sums.Events);
        writer.Real(Sums.Expected);
        writer.Real(Sums.Loss);
        writer.Real(Sums.SquaredError);
        writer.Real(LossGapSquares);
        foreach (var flagged in Sums.Flagged)
        {
            writer.Integer(flagged);
        }

        int[] keys = [.. _cells.Keys];
        Array.Sort(keys);
        var previous = 0;
        foreach (var key in keys)
        {
            var (count, offsets) = _cells[key];
            writer.Integer(key - previous);
            writer.Integer(count);
            writer.Integer(offsets);
            previous = key;
        }
    }

    /// <summary>A threshold that the block was not counted at is counted from its bins, which is right to within one bin.</summary>
    public void Merge(ReadOnlySpan<byte> block, ReadOnlySpan<double> storedThresholds)
    {
        var reader = new SummaryReader(block);
        Sums.Cases += reader.Integer();
        Sums.Events += reader.Integer();
        Sums.Expected += reader.Real();
        Sums.Loss += reader.Real();
        Sums.SquaredError += reader.Real();
        LossGapSquares += reader.Real();
        Span<long> flagged = storedThresholds.Length <= 64 ? stackalloc long[128] : new long[2 * storedThresholds.Length];
        for (var i = 0; i < 2 * storedThresholds.Length; i++)
        {
            flagged[i] = reader.Integer();
        }

        for (var t = 0; t < thresholds.Count; t++)
        {
            if (storedThresholds.IndexOf(thresholds[t]) is >= 0 and var stored)
            {
                Sums.Flagged[2 * t] += flagged[2 * stored];
                Sums.Flagged[(2 * t) + 1] += flagged[(2 * stored) + 1];
            }
            else
            {
                FlagFromCells(reader, t);
            }
        }

        for (var key = 0; !reader.AtEnd;)
        {
            key += (int)reader.Integer();
            AddCell(key, reader.Integer(), reader.Integer());
        }
    }

    private static int Middle(int key) => ((key >> 1) << BinShift) + (1 << (BinShift - 1));

    private static double MeanLogit(int key, long count, long offsets) => (Middle(key) + ((double)offsets / count)) / TicksPerLogit;

    private void FlagFromCells(SummaryReader cells, int threshold)
    {
        var from = RiskPoints.LogitOf(thresholds[threshold]) - (0.5 / TicksPerLogit);
        for (var key = 0; !cells.AtEnd;)
        {
            key += (int)cells.Integer();
            var (count, offsets) = (cells.Integer(), cells.Integer());
            if (count != 0 && MeanLogit(key, count, offsets) >= from)
            {
                Sums.Flagged[(2 * threshold) + (key & 1)] += count;
            }
        }
    }

    private void AddCell(int key, long count, long offsets)
    {
        ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(_cells, key, out _);
        cell.Count += count;
        cell.Offsets += offsets;
        if (cell.Count == 0 && cell.Offsets == 0)
        {
            _cells.Remove(key);
        }
    }
}
