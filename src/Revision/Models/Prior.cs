using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>N(θ_init, Σ_init), laid out for the one-case path and shared by all of a model's sites. Never written to.</summary>
internal sealed class Prior
{
    private readonly double[] mean;
    private readonly double[] covariance;
    private readonly double[] precision;

    private Prior(double[] mean, Matrix<double> covariance)
    {
        Size = mean.Length;
        this.mean = Padded.Copy(mean);
        this.covariance = Symmetric.CellsOf(covariance);
        precision = [.. this.covariance];
        Precision.Invert();
    }

    public int Size { get; }

    public ReadOnlySpan<double> Mean => mean;

    public Symmetric Covariance => new(covariance, Size);

    public Symmetric Precision => new(precision, Size);

    public static Prior Of(ModelSpec spec)
    {
        if (spec.Prior is { } given)
        {
            return new([.. given.Mean], Matrix<double>.Build.DenseOfRows(given.Covariance));
        }

        var features = SpecFeatures.Of(spec).ToList();
        return new(
            [.. features.Select(f => f.PriorMean)],
            Matrix<double>.Build.DenseOfDiagonalArray([.. features.Select(f => f.PriorSd * f.PriorSd)])
        );
    }

    public Vector<double> MeanVector() => Vector<double>.Build.Dense(mean[..Size]);
}
