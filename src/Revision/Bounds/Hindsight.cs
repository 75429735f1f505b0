using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>A site's cases cut into segments, each with the coefficients that would have been best for it.</summary>
internal sealed class Hindsight
{
    private const int EqualSegments = 4;
    private const int MostQuarters = 200;

    // A short segment often separates perfectly, and then has no finite best fit.
    // So these fits get a prior too, ten times as wide as the default.
    private const double PriorWidening = 100;
    private const double FitTolerance = 1e-6;

    private readonly Vector<double> locked;
    private readonly Matrix<double> precision;
    private readonly List<LabelledRows> parts;

    /// <param name="rows">At least one, in the order learned.</param>
    public Hindsight(RevisionModel model, LabelledRows rows, Func<int, DateTime?> timeOf)
    {
        Rows = rows;
        locked = model.Prior.MeanVector();
        var precisions = SpecFeatures.Of(model.Spec).Select(feature => 1 / (PriorWidening * feature.PriorSd * feature.PriorSd));
        precision = Matrix<double>.Build.DenseOfDiagonalArray([.. precisions]);

        var batchSize = model.Spec.BatchSize;
        var starts = SegmentStarts(rows.Count, batchSize, timeOf);
        var ends = starts.Skip(1).Append(rows.Count);
        parts = [.. starts.Zip(ends, (start, end) => rows.Slice(start, end - start))];
        var fits = parts.ConvertAll(Fit);
        Segments = [.. starts.Zip(fits, (start, fit) => new Segment((start / batchSize) + 1, fit.At))];
        Loss = -fits.Sum(fit => fit.LogLikelihood);
    }

    public LabelledRows Rows { get; }

    public IReadOnlyList<Segment> Segments { get; }

    /// <summary>The total log loss of each segment under its own best coefficients.</summary>
    public double Loss { get; }

    public Vector<double> BestSingleFit() => Fit(Rows).At;

    public double WidestSquaredRadius() => parts.Max(part => part.SquaredRadius());

    // A segment starts with a step, never inside one.
    // Live cases are learned only roughly in order of time, so a quarter once left is not entered again.
    private static List<int> SegmentStarts(int count, int batchSize, Func<int, DateTime?> timeOf)
    {
        var starts = new List<int>();
        for (int row = 0, latest = -1; row < count && timeOf(row) is { } time; row += batchSize)
        {
            var quarter = (time.Year * 4) + ((time.Month - 1) / 3);
            if (quarter > latest)
            {
                starts.Add(row);
                latest = quarter;
            }
        }

        if (starts.Count is > 0 and <= MostQuarters)
        {
            return starts;
        }

        var equalStarts = Enumerable.Range(0, EqualSegments).Select(segment => (int)((long)count * segment / EqualSegments));
        return [.. equalStarts.Select(row => row / batchSize * batchSize).Distinct()];
    }

    private LogPosterior Fit(LabelledRows part) => LogPosterior.Mode(part, locked, precision, FitTolerance);
}
