namespace RevisionGrid.Revision;

/// <summary>How experts' weights follow their success.</summary>
internal static class FixedShare
{
    /// <param name="learned">Counts this outcome.</param>
    /// <param name="returning">How the weight that is handed back is divided.</param>
    public static void Reweigh(
        Span<double> weights,
        ReadOnlySpan<double> opinions,
        bool outcome,
        long learned,
        ReadOnlySpan<double> returning
    )
    {
        var total = 0.0;
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] *= outcome ? opinions[i] : 1 - opinions[i];
            total += weights[i];
        }

        // Returning a little weight to every expert lets one that was wrong for years take over when the site changes.
        var returned = 1.0 / (learned + 1);
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] = ((1 - returned) * weights[i] / total) + (returned * returning[i]);
        }
    }
}
