namespace RevisionGrid.Revision;

/// <summary>The arithmetic that the guards share.</summary>
internal static class GuardScale
{
    public const double LogitLimit = 10;

    private const double MemoryDays = 14;

    /// <summary>A risk's log-odds, limited so that a score of exactly 0 or 1 is only far from the others.</summary>
    public static double Logit(double risk) => Math.Clamp(LogOdds.Of(risk), -LogitLimit, LogitLimit);

    /// <summary>Which of that many equal steps of log-odds holds the value.</summary>
    public static int Bin(double logit, int bins) => Math.Min((int)((logit + LogitLimit) / (2 * LogitLimit) * bins), bins - 1);

    public static double TimesOdds(double risk, double factor) => factor * risk / (1 + ((factor - 1) * risk));

    /// <summary>
    /// The weight left to a past of that size after that time. It keeps enough to judge by, and about two weeks however busy
    /// the site is, so that it always spans whole files however they are sorted.
    /// </summary>
    public static double Fade(double size, double enough, long elapsedTicks) =>
        size <= enough ? 1 : Math.Max(enough / size, Math.Exp(-Math.Max(elapsedTicks, 0) / (MemoryDays * TimeSpan.TicksPerDay)));
}
