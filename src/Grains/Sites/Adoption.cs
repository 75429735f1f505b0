namespace RevisionGrid.Grains;

/// <summary>
/// A site's side of sharing. The other sites' latest totals wait until it next predicts or learns, so that an idle site writes nothing.
/// </summary>
internal sealed class Adoption(SiteLedger site)
{
    // What a case's entries take on average, with short ids. Adoptions then come to under a tenth of the journal.
    private const int LeastEntryBytes = 35;
    private const int LeastBytesPerFeature = 2;
    private const int OtherBytesPerByte = 18;

    private double[]? offered;
    private int offeredFor;

    public long KnownRound { get; private set; }

    /// <summary>The state's count of changes to the learner when its share was last sent.</summary>
    public long SharedChanges { get; private set; } = -1;

    public bool HasNewShare => site.Design.Adopts && site.State.LearnerChanges != SharedChanges;

    public (long Changes, int Version, double[]? Share) Share() =>
        (site.State.LearnerChanges, site.Version, site.Standing.IsRetired ? [] : site.State.Learner.Share());

    public void ShareAgain() => SharedChanges = -1;

    public void Exchanged(long changes, Pooled pooled)
    {
        (SharedChanges, KnownRound) = (changes, pooled.Round);
        Offer(pooled.Version == site.Version ? pooled.Others : null);
    }

    /// <param name="others">Null leaves any earlier offer standing.</param>
    public void Offer(double[]? others) => (offered, offeredFor) = others is null ? (offered, offeredFor) : (others, site.Version);

    public void Decline() => offered = null;

    /// <summary>Totals that would take too much of the journal wait, and only what is urgent in them is adopted meanwhile.</summary>
    public void AdoptLatest()
    {
        if (offered is null || offeredFor != site.Version || !site.Design.Adopts || site.State.Quarantine.Hold is not null)
        {
            return;
        }

        var (design, last) = (site.Design, site.State.LastTotals);
        var bytesSince = (site.State.Sequence - last) * (LeastEntryBytes + (LeastBytesPerFeature * design.Dimension));
        if (last == 0 || bytesSince >= OtherBytesPerByte * sizeof(double) * offered.Length)
        {
            site.Record(new Adopted(offered));
            offered = null;
        }
        else if (site.State.Learner.Urgent(offered) is [_, ..] urgent)
        {
            site.Record(new Adopted(urgent));
        }
    }
}
