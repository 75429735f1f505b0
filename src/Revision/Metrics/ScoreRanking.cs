namespace RevisionGrid.Revision;

/// <summary>Measures ranking on raw scores. As risks, log-odds of 25 and 60 are both certainty, and would tie.</summary>
internal static class ScoreRanking
{
    /// <summary>The figures of some risks, with the AUC of the scores that they came from if clamping may have tied any.</summary>
    public static MetricSet WithAucOf(this MetricSet figures, double[] risks, IEnumerable<double> scores, bool[] outcomes)
    {
        if (figures.Auc is null || Array.TrueForAll(risks, risk => RiskSums.Clamp(risk) == risk))
        {
            return figures;
        }

        var (sorted, sortedOutcomes) = (scores.ToArray(), outcomes.ToArray());
        Array.Sort(sorted, sortedOutcomes);
        var points = new RiskPoints(sorted.Length);
        var rank = 0;
        for (var i = 0; i < sorted.Length; i++)
        {
            rank += i > 0 && sorted[i] > sorted[i - 1] ? 1 : 0;
            points.Add(rank, sortedOutcomes[i], 1);
        }

        return figures with
        {
            Auc = Discrimination.Auc(points),
        };
    }
}
