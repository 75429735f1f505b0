namespace RevisionGrid.Figures;

/// <summary>A site whose original score is badly wrong. Neither a revision that hides that nor an acknowledged alert mends it.</summary>
public sealed record BrokenSource(string Model, SiteOverview Site)
{
    private const double BadRatio = 1.5;

    /// <summary>The worst first.</summary>
    internal static BrokenSource[] In(IEnumerable<Overview> models) =>
        [
            .. from model in models
            from site in model.Sites
            where site.HasBrokenSource
            orderby Error(site.Card.OriginalVerdict) descending
            select new BrokenSource(model.Model, site),
        ];

    internal static bool Is(CalibrationVerdict original) =>
        original.Standing is Standing.TooLow or Standing.TooHigh && Error(original) >= BadRatio;

    private static double? Error(CalibrationVerdict verdict) =>
        verdict.Events > verdict.Expected ? verdict.Events / verdict.Expected : verdict.Expected / verdict.Events;
}
