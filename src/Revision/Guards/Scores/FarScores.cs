namespace RevisionGrid.Revision;

/// <summary>A CUSUM for scores that lie, on one side, further out than a change of patients would put them.</summary>
internal struct FarScores
{
    private const double LargestStep = 2;
    private const double StartAgainBelow = -4;

    private double level;
    private double risks;
    private Stretch cases;

    public readonly double Level => level;

    public readonly Stretch Cases => cases;

    public readonly double MeanRisk => risks / cases.Count;

    /// <param name="beyond">How far the score's log-odds are past the furthest plausible mean.</param>
    /// <param name="limit">The level goes no higher, so that it soon falls when the feed is mended.</param>
    public void Add(double original, double beyond, double limit, DateTime time)
    {
        if (level < StartAgainBelow)
        {
            cases.StartAgain();
            (level, risks) = (0, 0);
        }

        level = Math.Min(level + Math.Clamp(beyond, -LargestStep, LargestStep), limit);
        risks += original;
        cases.Add(time);
    }
}
