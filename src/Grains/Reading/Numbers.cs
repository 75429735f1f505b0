namespace RevisionGrid.Grains;

internal static class Numbers
{
    /// <summary>Another processor, or another order of adding, may differ in the last bits.</summary>
    public static bool AreClose(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double tolerance = 1e-7)
    {
        var close = a.Length == b.Length;
        for (var i = 0; close && i < a.Length; i++)
        {
            close = a[i].Equals(b[i]) || Math.Abs(a[i] - b[i]) <= tolerance * Math.Max(1, Math.Abs(a[i]));
        }

        return close;
    }
}
