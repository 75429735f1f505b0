using static RevisionGrid.Revision.GuardWords;

namespace RevisionGrid.Revision;

/// <summary>A CUSUM for every patient having the site's usual event rate, against each having the usual risk of their score.</summary>
internal struct RankingLoss
{
    private const double SmallSiteLimit = 10;
    private const double SmallSiteEvents = 300;
    private const double StartAgainBelow = -3;
    private const double LargestStep = 2;
    private const double LeastPastEvents = 30;
    private const double LeastEvents = 15;

    private double level;
    private Stretch cases;
    private Separation seen;
    private long told;

    public readonly double Level => level;

    /// <summary>From its finding until the score ranks again.</summary>
    public readonly bool IsLost => told > 0;

    public void Add(double original, double logit, double usualRisk, in Separation past, bool outcome, DateTime time)
    {
        if (past.Rarer < LeastPastEvents)
        {
            return;
        }

        if (level < StartAgainBelow)
        {
            StartAgain();
        }

        var ratio = outcome ? past.Rate / usualRisk : (1 - past.Rate) / (1 - usualRisk);
        level = Math.Min(level + Math.Min(Math.Log(ratio), LargestStep), 2 * Limit(past));
        cases.Add(time);
        seen.Add(original, logit, outcome);
    }

    /// <summary>The CUSUM also rises when the scores or the event rate move, so the gap between scores must confirm it.</summary>
    public FeedFinding? Judge(in Separation past)
    {
        if (IsLost || level < Limit(past) || seen.Rarer < LeastEvents)
        {
            return null;
        }

        var rateHolds = Math.Abs(LogOdds.Of(seen.Rate) - LogOdds.Of(past.Rate)) < Math.Log(2);
        var allKindsOfPatient = seen.Variance > past.Variance / 2;
        var lost = past.Gap - seen.Gap;
        var gapClosed = lost > past.Gap / 2 && lost > 3 * Math.Sqrt(past.GapVariance + seen.GapVariance);
        var usedToRank = past.Gap > 3 * Math.Sqrt(past.GapVariance);
        if (!(rateHolds && allKindsOfPatient && gapClosed && usedToRank))
        {
            if (level >= 2 * Limit(past))
            {
                StartAgain();
            }

            return null;
        }

        told = 1;
        return new FeedFinding(
            FeedSymptom.RankingLost,
            Hold: false,
            cases.EarlyStart,
            $"The score has stopped telling patients apart. Over {Count(seen.Count)} outcomes, its mean was {Percent(seen.MeanWithEvent)} "
                + $"for patients with the event and {Percent(seen.MeanWithout)} for those without; before, {Percent(past.MeanWithEvent)} "
                + $"and {Percent(past.MeanWithout)}. The event rate was {Percent(seen.Events / seen.Count)}; "
                + $"before, {Percent(past.Events / past.Count)}."
        );
    }

    // A busy site keeps more events in its past, and has as many more chances of a false alert.
    private static double Limit(in Separation past) => SmallSiteLimit + Math.Log(Math.Max(past.Rarer / SmallSiteEvents, 1));

    private void StartAgain()
    {
        cases.StartAgain();
        (level, seen, told) = (0, default, 0);
    }
}
