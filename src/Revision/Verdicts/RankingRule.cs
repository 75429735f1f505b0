namespace RevisionGrid.Revision;

/// <summary>Decides whether risks tell patients apart. Risks can match the events in total and still rank nobody.</summary>
internal static class RankingRule
{
    private const double Chance = 0.5;

    // With enough cases any AUC differs from chance, so it must also differ by enough to matter.
    private const double MaterialAbove = 0.6;
    private const double MaterialBelow = 0.4;

    /// <summary>Risks are called near chance only if the interval rules out an AUC this high.</summary>
    private const double Useful = 0.7;

    public static DiscriminationVerdict Judge(RiskBins bins)
    {
        if (!SmallCells.EnoughOfEach(bins.Sums.Cases, bins.Sums.Events))
        {
            return new() { Ranking = Ranking.TooFew };
        }

        var auc = Discrimination.Auc(bins.Points());
        return new() { Ranking = RankingOf(auc), Auc = auc };
    }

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
