namespace RevisionGrid.Revision;

/// <summary>Whether a history's order gives its outcomes away. A learner then meets runs of one outcome, and follows them.</summary>
internal enum OutcomeOrder
{
    Unrelated,

    /// <summary>Among rows of equal time, or all rows if there are no times. Shuffling those mends it.</summary>
    SortedTies,

    /// <summary>The times themselves follow the outcome.</summary>
    SortedTimes,
}

internal static class OrderRule
{
    // No score ranks this well, so a file that is sorted by its score passes.
    private const double SortedShare = 0.98;
    private const double SortedZ = 3.5;

    // A file sorted in several parts has no one direction, but its outcome seldom changes from row to row.
    private const double FewChanges = 0.1;
    private const double ChangesToTell = 15;

    /// <param name="order">The rows as they are replayed.</param>
    /// <param name="outcomes">By row. Null where there is none to measure.</param>
    public static OutcomeOrder Judge(CaseTable cases, int[] order, bool?[] outcomes)
    {
        Tally whole = new(),
            ties = new(),
            tiesAtSites = new();
        Run all = default,
            tied = default;
        var (atSite, sitesTied, time) = (new Run[cases.SiteNames.Count], new List<int>(), default(DateTime?));
        foreach (var row in order)
        {
            if (outcomes[row] is not { } outcome)
            {
                continue;
            }

            if (cases.Time(row) != time)
            {
                EndTie();
                time = cases.Time(row);
            }

            if (atSite[cases.Site(row)].Cases == 0)
            {
                sitesTied.Add(cases.Site(row));
            }

            all.Add(outcome);
            tied.Add(outcome);
            atSite[cases.Site(row)].Add(outcome);
        }

        EndTie();
        whole.Take(ref all);
        var timesDecide = whole.IsOneWay && 2 * ties.Pairs < whole.Pairs;
        if (!timesDecide && (ties.IsSorted || tiesAtSites.IsSorted))
        {
            return OutcomeOrder.SortedTies;
        }

        return whole.IsSorted ? OutcomeOrder.SortedTimes : OutcomeOrder.Unrelated;

        void EndTie()
        {
            ties.Take(ref tied);
            foreach (var site in sitesTied)
            {
                tiesAtSites.Take(ref atSite[site]);
            }

            sitesTied.Clear();
        }
    }

    /// <summary>Why there is no verdict, and what to do.</summary>
    public static string Explain(OutcomeOrder order) =>
        "The rows are ordered by outcome, so the revision learns the order and not the patients. "
        + (
            order is OutcomeOrder.SortedTimes
                ? "The times themselves follow the outcome: check that each is when the score was given, not when the outcome was known."
                : "Give each row its exact time, or shuffle rows of equal time: "
                    + "--shuffle-ties on the command line, or the box in the upload."
        );

    /// <summary>Some rows whose order should say nothing of their outcomes.</summary>
    private struct Run
    {
        public double Cases;
        public double Events;
        public double PairsWithEventLast;
        public double Changes;
        private bool last;

        public void Add(bool outcome)
        {
            PairsWithEventLast += outcome ? Cases - Events : 0;
            Changes += Cases > 0 && outcome != last ? 1 : 0;
            (Cases, Events, last) = (Cases + 1, Events + (outcome ? 1 : 0), outcome);
        }
    }

    /// <summary>Mann and Whitney's test of position against outcome, and Wald and Wolfowitz's runs, each summed over groups.</summary>
    private sealed class Tally
    {
        private double lead;
        private double variance;
        private double changes;
        private double expectedChanges;

        public double Pairs { get; private set; }

        public bool IsOneWay => Math.Abs(lead) >= (SortedShare - 0.5) * Pairs && Math.Abs(lead) > SortedZ * Math.Sqrt(variance);

        public bool IsSorted => IsOneWay || (expectedChanges >= ChangesToTell && changes <= FewChanges * expectedChanges);

        /// <summary>Adds a group, and empties it.</summary>
        public void Take(ref Run run)
        {
            var pairs = run.Events * (run.Cases - run.Events);
            if (pairs > 0)
            {
                Pairs += pairs;
                lead += run.PairsWithEventLast - (pairs / 2);
                variance += pairs * (run.Cases + 1) / 12;

                // A group with both outcomes has one change in any order.
                changes += run.Changes - 1;
                expectedChanges += (2 * pairs / run.Cases) - 1;
            }

            run = default;
        }
    }
}
