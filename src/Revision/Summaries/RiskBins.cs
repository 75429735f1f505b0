using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>One series of risks over one group of cases: exact sums, and sparse bins for the figures that need a fit.</summary>
internal sealed class RiskBins(IReadOnlyList<double> thresholds)
{
    private readonly Dictionary<int, (long Count, long Offsets)> _cells = [];

    public RiskSums Sums { get; } = new(thresholds);

    /// <summary>The sum of the squares of each case's log loss minus the original score's, for a paired interval.</summary>
    public double LossGapSquares { get; private set; }

    public void Add(double risk, bool outcome, double originalLoss, int weight)
    {
        var gap = RiskSums.LossOf(risk, outcome) - originalLoss;
        Sums.Add(risk, outcome, weight);
        LossGapSquares += weight * gap * gap;
        Add(RiskCell.Of(risk, outcome, weight));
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

            logits[used] = new RiskCell(key, cell.Count, cell.Offsets).MeanLogit;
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
    public void Merge(StoredBins stored, ReadOnlySpan<double> storedThresholds)
    {
        Sums.Cases += stored.Counts.Cases;
        Sums.Events += stored.Counts.Events;
        Sums.Expected += stored.Counts.Expected;
        Sums.Loss += stored.Loss;
        Sums.SquaredError += stored.SquaredError;
        LossGapSquares += stored.LossGapSquares;
        for (var t = 0; t < thresholds.Count; t++)
        {
            var (others, events) = storedThresholds.IndexOf(thresholds[t]) is >= 0 and var index ? Counted(stored.Flagged, index) : Binned(stored.Cells, thresholds[t]);
            Sums.Flagged[2 * t] += others;
            Sums.Flagged[(2 * t) + 1] += events;
        }

        foreach (var cell in stored.Cells)
        {
            Add(cell);
        }
    }

    private static (long Others, long Events) Counted(SummaryReader flagged, int threshold)
    {
        for (var i = 0; i < 2 * threshold; i++)
        {
            flagged.Integer();
        }

        return (flagged.Integer(), flagged.Integer());
    }

    private static (long Others, long Events) Binned(StoredCells cells, double threshold)
    {
        var from = RiskPoints.LogitOf(threshold) - (RiskCell.Tick / 2);
        Span<long> flagged = [0, 0];
        foreach (var cell in cells)
        {
            flagged[cell.Outcome] += cell.MeanLogit >= from ? cell.Count : 0;
        }

        return (flagged[0], flagged[1]);
    }

    private void Add(RiskCell added)
    {
        ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(_cells, added.Key, out _);
        cell.Count += added.Count;
        cell.Offsets += added.Offsets;
        if (cell.Count == 0 && cell.Offsets == 0)
        {
            _cells.Remove(added.Key);
        }
    }
}
