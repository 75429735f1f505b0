using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Watches a file's scores for signs that they are not what the spec takes them for, and for any that will be moved.</summary>
internal sealed class ScoreChecks(ModelSpec spec)
{
    private readonly double top = spec.ScoreScale == ScoreScale.Percent ? 100 : 1;
    private readonly double logitLimit = -LogOdds.Of(spec.ScoreFloor);
    private readonly Tally certain = new();
    private readonly Tally extreme = new();
    private readonly Tally rounded = new();
    private readonly Tally bareFractions = new();
    private int certainAndWrong;
    private int scores;
    private int percentSigns;
    private bool allLookLikeProbabilities = true;

    private bool IsLogit => spec.ScoreScale == ScoreScale.Logit;

    /// <param name="wasRounded">Whether a score of the row lay a hair outside the scale.</param>
    public void Count(FileCase kept, bool hasPercentSign, bool wasRounded)
    {
        var score = kept.Score;
        scores++;
        percentSigns += hasPercentSign ? 1 : 0;
        bareFractions.AddIf(!hasPercentSign && score != 0, kept.Line);
        rounded.AddIf(wasRounded, kept.Line);
        allLookLikeProbabilities &= score is >= 0 and <= 1;
        if (!IsLogit && (score == 0 || score == top))
        {
            certain.Add(kept.Line);
            certainAndWrong += kept.Outcome == (score == 0) ? 1 : 0;
        }
        else
        {
            var isExtreme = IsLogit ? Math.Abs(score) > logitLimit : score / top < spec.ScoreFloor || score / top > 1 - spec.ScoreFloor;
            extreme.AddIf(isExtreme, kept.Line);
        }
    }

    public IEnumerable<string> Warnings()
    {
        var ends = $"0 or {CsvText.Number(top)}";
        var floor = CsvText.Number(spec.ScoreFloor);
        if (rounded.Count > 0)
        {
            yield return $"A score is outside its scale by a rounding error in {rounded}, and is read as {ends}.";
        }

        if (certain.Count > 0)
        {
            var wrong = certainAndWrong > 0 ? $", {certainAndWrong} with the opposite outcome" : "";
            yield return $"The score is exactly {ends} in {certain}{wrong}. "
                + $"Such scores are kept, and moved in by the spec's scoreFloor of {floor}. "
                + "If scores are rounded, raise scoreFloor to half the rounding step, such as 0.005 for two decimals.";
        }

        if (extreme.Count > 0)
        {
            var limit = IsLogit ? FormattableString.Invariant($", which is log-odds of ±{logitLimit:F1},") : "";
            yield return $"The score is nearer to certainty than the spec's scoreFloor of {floor}{limit} in {extreme}. "
                + "Such scores are clamped to the floor before they are revised, so the revised risks do not tell them apart.";
        }

        if (spec.ScoreScale == ScoreScale.Probability && percentSigns > bareFractions.Count && bareFractions.Count > 0)
        {
            yield return $"Most scores have a percent sign, but not those in {bareFractions}. "
                + "These are read as probabilities, so 0.5 is 50%.";
        }

        if (scores > 0 && allLookLikeProbabilities && spec.ScoreScale != ScoreScale.Probability)
        {
            var reading = IsLogit ? "log-odds, so no risk is below 50%" : "percentages, so no risk is above 1%";
            yield return $"Every score is between 0 and 1. As scoreScale says, they are read as {reading}. "
                + "If they are probabilities, set scoreScale to probability.";
        }
    }
}
