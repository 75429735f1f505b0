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

    /// <summary>A copy, if it fits in 32 MB: quicker to read many times over than rows scattered through a large table.</summary>
    public LabelledRows CopiedIfSmall()
    {
        var size = Dimension;
        if ((long)Count * size > 4_000_000)
        {
            return this;
        }

        var features = new double[Count * size];
        var outcomes = new bool[Count];
        for (var row = 0; row < Count; row++)
        {
            outcomes[row] = Read(row, features.AsSpan(row * size, size));
        }

        return new(size, Count, (row, z) =>
        {
            features.AsSpan(row * size, size).CopyTo(z);
            return outcomes[row];
        });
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
