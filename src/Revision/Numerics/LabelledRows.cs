using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>Fills in a row's features and returns its outcome.</summary>
internal delegate bool RowReader(int row, Span<double> z);

/// <summary>Features and outcomes, read on demand so that a fit over millions of rows keeps no copy of them.</summary>
internal readonly record struct LabelledRows(int Dimension, int Count, RowReader Read)
{
    public LabelledRows Slice(int start, int count)
    {
        var read = Read;
        return new(Dimension, count, (row, z) => read(start + row, z));
    }

    /// <summary>The mean log loss of fixed coefficients.</summary>
    public double MeanLoss(Vector<double> coefficients)
    {
        var theta = Padded.Copy(coefficients.ToArray());
        var z = new double[theta.Length];
        var loss = 0.0;
        for (var row = 0; row < Count; row++)
        {
            var outcome = Read(row, z.AsSpan(0, Dimension));
            loss += LogOdds.Loss(LogOdds.Sigmoid(Padded.Dot(z, theta)), outcome);
        }

        return loss / Count;
    }

    /// <summary>R² of the regret bounds: the largest eigenvalue of the mean of z zᵀ.</summary>
    public double SquaredRadius()
    {
        var sum = new Symmetric(new double[Symmetric.Length(Dimension)], Dimension);
        var z = new double[sum.Stride];
        for (var row = 0; row < Count; row++)
        {
            Read(row, z.AsSpan(0, Dimension));
            sum.AddOuter(1, z);
        }

        return sum.ToMatrix().Evd(Symmetricity.Symmetric).EigenValues.Max(value => value.Real) / Count;
    }
}
