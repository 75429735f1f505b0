namespace RevisionGrid;

/// <summary>Four bumps along the score's log-odds, which correct a score that is wrong in only part of its range.</summary>
internal static class Bend
{
    public const string Key = "bend";

    private const double Width = 1.3;

    /// <summary>They come last among the features. Each is named for the score at its centre.</summary>
    public static IReadOnlyList<string> Names { get; } = ["bend at 0.7%", "bend at 5%", "bend at 27%", "bend at 73%"];

    private static ReadOnlySpan<double> Centres => [-5, -3, -1, 1];

    public static bool IsIn(ModelSpec spec) => spec.Bend ?? MethodDescription.Of(spec.Method).Bends;

    public static void Features(double logit, Span<double> into)
    {
        for (var i = 0; i < Centres.Length; i++)
        {
            var distance = (logit - Centres[i]) / Width;
            into[i] = Math.Exp(-distance * distance / 2);
        }
    }
}
