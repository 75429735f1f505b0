using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>
/// The log likelihood ratio of inverted outcomes against the best of five honest accounts: the usual risks, their odds raised or
/// lowered as far as counts as real, and a score that ranks nobody, at the usual event rate or a raised one.
/// </summary>
internal struct Inversion
{
    private const int Accounts = 5;
    private const double Limit = 20;
    private const double StartAgainBelow = -4;
    private const double LeastChance = 0.05;

    // A batch sorted by outcome looks inverted until its other half comes, but it turns from non-events to events only once.
    private const int LeastTurns = 2;

    private Ratios ratios;
    private double level;
    private Stretch cases;
    private long events;
    private double expectedEvents;
    private long turns;

    public readonly double Level => level;

    public readonly bool IsCertain => level >= Limit && turns >= LeastTurns;

    public readonly Stretch Cases => cases;

    public readonly long Events => events;

    public readonly double ExpectedEvents => expectedEvents;

    /// <param name="turned">Whether this is an event that follows a non-event.</param>
    public void Add(double usualRisk, double usualRate, double tolerance, bool outcome, bool turned, DateTime time)
    {
        if (level < StartAgainBelow)
        {
            StartAgain();
        }

        ReadOnlySpan<double> honest =
        [
            usualRisk,
            GuardScale.TimesOdds(usualRisk, tolerance),
            GuardScale.TimesOdds(usualRisk, 1 / tolerance),
            usualRate,
            GuardScale.TimesOdds(usualRate, tolerance),
        ];
        var inverted = Chance(1 - usualRisk, outcome);
        level = double.MaxValue;
        for (var account = 0; account < Accounts; account++)
        {
            ratios[account] += Math.Log(inverted / Chance(honest[account], outcome));
            level = Math.Min(level, ratios[account]);
        }

        turns += turned && cases.Count > 0 ? 1 : 0;
        events += outcome ? 1 : 0;
        expectedEvents += usualRisk;
        cases.Add(time);
    }

    public void StartAgain()
    {
        cases.StartAgain();
        this = new Inversion { cases = cases };
    }

    private static double Chance(double risk, bool outcome) => Math.Clamp(outcome ? risk : 1 - risk, LeastChance, 1 - LeastChance);

    [InlineArray(Accounts)]
    private struct Ratios
    {
        private double first;
    }
}
