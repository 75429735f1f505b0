namespace RevisionGrid.Revision;

/// <summary>Decides whether risks tell patients apart. Risks can match the events in total and still rank nobody.</summary>
internal static class RankingRule
{
    private const double Chance = 0.5;

    // With enough cases any AUC differs from chance, so it must also differ by enough to matter.
    private const double MaterialAbove = DiscriminationVerdict.LeastUseful;
    private const double MaterialBelow = 0.4;

    /// <summary>Risks are called near chance only if the interval rules out an AUC this high.</summary>
    private const double Useful = 0.7;

    public static DiscriminationVerdict Judge(RiskPoints points) =>
        Judge((long)points.TotalCases, (long)points.TotalEvents, points.TotalCases > 0 ? Discrimination.Auc(points) : null);

    public static DiscriminationVerdict Judge(long cases, long events, Estimate? auc) =>
        auc is not null && SmallCells.EnoughOfEach(cases, events)
            ? new() { Ranking = RankingOf(auc), Auc = auc }
            : DiscriminationVerdict.Untold;

    /// <summary>An AUC without an interval comes from one risk for everyone, or from perfect separation, and is taken as it is.</summary>
    public static Ranking RankingOf(Estimate auc) =>
        auc.Value switch
        {
            >= MaterialAbove when (auc.Lower ?? auc.Value) > Chance => Ranking.RanksPatients,
            <= MaterialBelow when (auc.Upper ?? auc.Value) < Chance => Ranking.Reversed,
            < MaterialAbove when (auc.Upper ?? auc.Value) < Useful => Ranking.NearChance,
            _ => Ranking.TooFew,
        };
}
