using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace RevisionGrid.Bench.Experiments;

/// <summary>A mean over independent replicates, and the reach of its 95% t interval.</summary>
internal readonly record struct Interval(double Mean, double Reach)
{
    public static Interval Of(IEnumerable<double> replicates)
    {
        var values = replicates.ToArray();
        return new(values.Mean(), StudentT.InvCDF(0, 1, values.Length - 1, 0.975) * values.StandardDeviation() / Math.Sqrt(values.Length));
    }

    public string Text(int decimals) => $"{Number(Mean, decimals)} ± {Number(Reach, decimals)}";

    public static string Number(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString($"N{decimals}", System.Globalization.CultureInfo.InvariantCulture).Replace('-', '−');
}
