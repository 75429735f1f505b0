namespace RevisionGrid.Revision;

/// <summary>A site that applies exactly its own events, in order, to a fresh <see cref="SiteLearner"/> gets the replay's risks.</summary>
internal interface IReplayListener
{
    /// <summary>
    /// Raised only just before the site's next other event, since an adoption overwrites the one before. The array is the listener's to
    /// keep.
    /// </summary>
    void Adopted(int site, double[] others);

    void Predicted(int site, long row);

    /// <summary>Also raised for a row with no outcome that <c>assumeNoEvent</c> counts as 0.</summary>
    void Learned(int site, long row);
}

/// <summary>
/// The order of events when history is replayed, under which no risk depends on its own outcome or on a later row.
/// It keeps only the held outcomes and what the rounds need; the listener keeps the learners.
/// </summary>
internal sealed class ReplayStream(RevisionModel model, IReplayListener listener)
{
    private readonly SharingRounds rounds = new(model);
    private readonly Queue<(long Row, long DueTicks, DateTime? Time, int Site, bool Outcome)> held = new();
    private readonly Queue<double> heldFeatures = new();
    private readonly double[] features = new double[model.Prior.Mean.Length];
    private long rows;
    private long latestTicks;

    /// <param name="site">Numbered from 0 in order of first appearance.</param>
    /// <param name="time">No earlier than the row before. A row without one falls due as if it had the time of that row.</param>
    /// <param name="counts">False for a score of an episode that is only answered: not even <c>assumeNoEvent</c> makes it learned.</param>
    public void Add(int site, DateTime? time, ReadOnlySpan<double> z, bool? outcome, bool treated, bool counts = true)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)site, (uint)rounds.Sites, nameof(site));
        ArgumentOutOfRangeException.ThrowIfNotEqual(z.Length, model.Dimension);
        if (time?.Ticks < latestTicks)
        {
            throw RevisionGridException.Invalid("time", "time is earlier than the row before. Rows must come sorted by time.");
        }

        latestTicks = time?.Ticks ?? latestTicks;
        LearnWhatIsDue();
        if (site == rounds.Sites)
        {
            rounds.AddSite();
        }

        rounds.RunIfDue(rows);
        CatchUp(site);
        listener.Predicted(site, rows);
        if (counts && model.ToLearn(outcome, treated) is { } toLearn)
        {
            held.Enqueue((rows, latestTicks + model.Window.Ticks, time, site, toLearn));
            for (var i = 0; i < z.Length && model.Shares; i++)
            {
                heldFeatures.Enqueue(z[i]);
            }
        }

        rows++;
    }

    /// <summary>Learns what is due by the last row's time.</summary>
    public void Finish() => LearnWhatIsDue();

    /// <summary>
    /// Raises the adoption that each site still has pending. It changes no risk already given, only the final coefficients.
    /// </summary>
    public void AdoptEverywhere()
    {
        for (var site = 0; site < rounds.Sites; site++)
        {
            CatchUp(site);
        }
    }

    private void LearnWhatIsDue()
    {
        while (held.TryPeek(out var next) && next.DueTicks <= latestTicks)
        {
            held.Dequeue();
            CatchUp(next.Site);
            if (model.Shares)
            {
                for (var i = 0; i < model.Dimension; i++)
                {
                    features[i] = heldFeatures.Dequeue();
                }

                rounds.Learn(next.Site, features, next.Outcome, next.Time);
            }

            listener.Learned(next.Site, next.Row);
        }
    }

    private void CatchUp(int site)
    {
        if (rounds.AdoptIfBehind(site) is { } others)
        {
            listener.Adopted(site, others);
        }
    }
}
