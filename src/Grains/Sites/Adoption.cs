namespace RevisionGrid.Grains;

/// <summary>Holds the other sites' latest totals until the site next predicts or learns, so that an idle site writes nothing.</summary>
internal sealed class Adoption(SiteLedger site)
{
    private double[]? offered;

    /// <param name="others">Null leaves any earlier offer standing.</param>
    public void Offer(double[]? others) => offered = others ?? offered;

    public void Decline() => offered = null;

    public void AdoptLatest()
    {
        if (offered is not null && site.Design.Adopts)
        {
            site.Record(new Adopted(offered));
        }

        offered = null;
    }
}
