namespace RevisionGrid.Grains;

/// <summary>
/// Keeps an outcome that was reported early from being learned ahead of its neighbours. Events are often reported at once and non-events in
/// a later extract, and the window alone would then learn a week of events before the first of its non-events.
/// </summary>
internal sealed class Neighbours(SiteLedger site, FeedWatch feedWatch)
{
    // Of those 48, or the 24 before a case that has only just fallen due, a fifth may be missing. That is five cases' worth of bias at
    // most.
    private const int OnEachSide = 24;
    private const int MissingOneIn = 5;

    /// <summary>How many of these cases, which are due and in order, may be learned; and if not all, what the next one waits for.</summary>
    public async Task<(int Ready, Shortfall? Shortfall)> Judge(List<StoredCase> due)
    {
        if (due is not [{ Served: var first }, ..])
        {
            return (0, null);
        }

        // Versions may differ in their windows, so one is judged at a time. Another line's outcomes must not hold up the site's own.
        due = [.. due.TakeWhile(one => one.Served.Version == first.Version)];
        var design = site.Designs.Of(first);
        var (overdueBefore, dueBefore) = (feedWatch.OverdueBefore, site.Now - design.Window);
        var canBeMissing = design.Window > TimeSpan.Zero && !design.Spec.AssumeNoEvent && site.LearnsFrom(first);
        if (!canBeMissing || site.State.Feed.Between(overdueBefore, dueBefore.AddDays(1)).Open == 0)
        {
            return (due.Count, null);
        }

        bool IsMissing(StoredCase one) =>
            one.Outcome.Stage is Stage.Open
            && one.Served.Version == first.Version
            && one.Served.Time > overdueBefore
            && !site.State.Quarantine.SetsAside(one.Served.Time);

        var (nearby, isWhole, position) = (new List<StoredCase>(), false, -1);
        foreach (var (index, stored) in due.Index().Where(item => !item.Item.Outcome.Late))
        {
            position = nearby.FindIndex(Math.Max(position, 0), one => one.Served.Id == stored.Served.Id);
            if (position < 0 || (!isWhole && position + OnEachSide >= nearby.Count))
            {
                var wanted = OnEachSide + due.Count - index;
                var (before, from) = await site.Cases.Around(stored.Served, OnEachSide, wanted, dueBefore);
                (nearby, isWhole, position) = ([.. before, .. from], from.Count < wanted, before.Count);
            }

            var around = nearby[Math.Max(0, position - OnEachSide)..Math.Min(nearby.Count, position + OnEachSide + 1)];
            var missing = around.FindAll(IsMissing);
            if (missing.Count * MissingOneIn > around.Count)
            {
                return (index, new(missing.Count, around.Count, site.Now + (missing[0].Served.Time - overdueBefore)));
            }
        }

        return (due.Count, null);
    }
}

/// <param name="Missing">Of the cases <paramref name="Around"/> an outcome, those that have none and are not yet overdue.</param>
/// <param name="NextOverdue">When the first of them will be.</param>
internal sealed record Shortfall(int Missing, int Around, DateTime NextOverdue);
