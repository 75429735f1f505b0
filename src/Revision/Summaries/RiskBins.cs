using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>One series of risks over one group of cases: exact sums, and sparse bins for the figures that need a fit.</summary>
internal sealed class RiskBins(IReadOnlyList<double> thresholds)
{
    private readonly CellTable table = new();

    public RiskSums Sums { get; } = new(thresholds);

    /// <summary>The sum of the squares of each case's log loss minus the original score's, for a paired interval.</summary>
    public double LossGapSquares { get; private set; }

    /// <summary>In order of key.</summary>
    public RiskCell[] Cells() => table.Sorted();

    public void Add(double risk, bool outcome, double originalLoss, int weight)
    {
        var gap = RiskSums.LossOf(risk, outcome) - originalLoss;
        Sums.Add(risk, outcome, weight);
        LossGapSquares += weight * gap * gap;
        table.Add(RiskCell.Of(risk, outcome, weight));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RiskPoints Points()
    {
        var cells = table.Sorted();
        var points = new RiskPoints(cells.Length);
        for (var i = 0; i < cells.Length; i++)
        {
            // Bins are in order, but a bin's events may lie below its non-events.
            if (i + 1 < cells.Length && cells[i + 1].MeanLogit < cells[i].MeanLogit)
            {
                (cells[i], cells[i + 1]) = (cells[i + 1], cells[i]);
            }

            var cell =
                cells[i].Count > 0
                    ? cells[i]
                    : throw new InvalidOperationException("A summary that undoes more than it holds has no figures.");
            points.Add(cell.MeanLogit, cell.Outcome == 1, cell.Count);
        }

        return points;
    }

    /// <summary>
    /// The sums; the flagged counts of each threshold; then to the end, in order, each cell's step in key, count and offsets.
    /// </summary>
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

        var previous = 0;
        foreach (var (key, count, offsets) in table.Sorted())
        {
            writer.Integer(key - previous);
            writer.Integer(count);
            writer.Integer(offsets);
            previous = key;
        }
    }

    /// <summary>Adds bins that were counted at the same thresholds.</summary>
    public void Merge(RiskBins other)
    {
        AddSums(other.Sums.Counts, other.Sums.Loss, other.Sums.SquaredError, other.LossGapSquares);
        for (var i = 0; i < Sums.Flagged.Length; i++)
        {
            Sums.Flagged[i] += other.Sums.Flagged[i];
        }

        foreach (var cell in other.Cells())
        {
            table.Add(cell);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Merge(StoredBins stored, ReadOnlySpan<double> storedThresholds)
    {
        AddSums(stored.Counts, stored.Loss, stored.SquaredError, stored.LossGapSquares);
        AddFlagged(stored, storedThresholds, thresholds, Sums.Flagged);
        foreach (var cell in stored.Cells)
        {
            table.Add(cell);
        }
    }

    /// <summary>A threshold that the block was not counted at is counted from its bins, which is right to within one bin.</summary>
    public static void AddFlagged(StoredBins stored, ReadOnlySpan<double> storedThresholds, IReadOnlyList<double> wanted, long[] flagged)
    {
        for (var t = 0; t < wanted.Count; t++)
        {
            var (others, events) = storedThresholds.IndexOf(wanted[t]) is >= 0 and var index
                ? Counted(stored.Flagged, index)
                : Binned(stored.Cells, wanted[t]);
            flagged[2 * t] += others;
            flagged[(2 * t) + 1] += events;
        }
    }

    private void AddSums(SiteCounts counts, double loss, double squaredError, double lossGapSquares)
    {
        Sums.Cases += counts.Cases;
        Sums.Events += counts.Events;
        Sums.Expected += counts.Expected;
        Sums.Loss += loss;
        Sums.SquaredError += squaredError;
        LossGapSquares += lossGapSquares;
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
        var from = LogOdds.Of(threshold) - (RiskCell.Tick / 2);
        Span<long> flagged = [0, 0];
        foreach (var cell in cells)
        {
            flagged[cell.Outcome] += cell.MeanLogit >= from ? cell.Count : 0;
        }

        return (flagged[0], flagged[1]);
    }
}
