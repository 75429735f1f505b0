namespace RevisionGrid.Revision;

/// <summary>The latest run of equal outcomes, and how unlikely it is even after the largest change that counts as real.</summary>
internal struct OutcomeRun
{
    private const double EventsLimit = 20;
    private const double NonEventsLimit = 14;

    // No one outcome counts for much, so that a few surprises in a row, perhaps of one patient, are never enough.
    private const double LeastChanceOfEvent = 0.08;
    private const double LeastChanceOfNone = 0.5;

    // Chance seldom gives a run this surprising, and sorting does.
    private const double SortedSurprise = 3;

    private const int ShortRun = 5;

    private Stretch cases;
    private long value;
    private double surprise;
    private double chances;
    private double expectedEvents;
    private Stretch before;
    private double surpriseBefore;

    public readonly bool OfEvents => value == 1;

    public readonly Stretch Cases => cases;

    public readonly double ExpectedEvents => expectedEvents;

    private readonly double Limit => OfEvents ? EventsLimit : NonEventsLimit;

    public void Add(double usualRisk, double tolerance, bool outcome, DateTime time)
    {
        if (outcome != OfEvents)
        {
            this = new OutcomeRun
            {
                value = outcome ? 1 : 0,
                before = cases,
                surpriseBefore = surprise,
            };
        }

        var chance = Chance(usualRisk, tolerance);
        cases.Add(time);
        surprise -= Math.Log(chance);
        chances += chance;
        expectedEvents += usualRisk;
    }

    /// <summary>False while the run may be the first part of a batch sorted by outcome, whose other part is to come.</summary>
    public readonly bool LeavesNoneOut(in Backlog backlog) =>
        cases.Count <= ShortRun || backlog.Awaited(cases.Earliest, cases.Latest) <= cases.Count / 20.0;

    /// <summary>Whether the run is too long even if it is one part of a batch sorted by outcome.</summary>
    /// <param name="usualRate">Null at a site with no past.</param>
    public readonly bool IsStuck(in Backlog backlog, double? usualRate, double tolerance)
    {
        if (surprise < Limit)
        {
            return false;
        }

        // A few very ill patients who are scored again and again can account for most of the expected events.
        var chanceAtUsualRate = usualRate is { } rate ? Chance(rate, tolerance) : 0;
        if (!OfEvents && -cases.Count * Math.Log(chanceAtUsualRate) < Limit)
        {
            return false;
        }

        var sameBatch = before.Latest > cases.Earliest || (before.Latest == cases.Earliest && surpriseBefore >= SortedSurprise);
        var others = backlog.Awaited(cases.Earliest, cases.Latest) + (sameBatch ? before.Count : 0);
        if (others < 1)
        {
            return true;
        }

        // Chernoff's bound on so many of this outcome, if all the other cases have the opposite one.
        var chance = Math.Max(chances / cases.Count, chanceAtUsualRate);
        var share = cases.Count / (cases.Count + others);
        return share > chance && (cases.Count * Math.Log(share / chance)) + (others * Math.Log((1 - share) / (1 - chance))) >= Limit;
    }

    private readonly double Chance(double risk, double tolerance) =>
        OfEvents
            ? Math.Max(GuardScale.TimesOdds(risk, tolerance), LeastChanceOfEvent)
            : Math.Max(GuardScale.TimesOdds(1 - risk, tolerance), LeastChanceOfNone);
}
