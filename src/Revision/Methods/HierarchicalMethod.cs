namespace RevisionGrid.Revision;

/// <summary>
/// <c>hierarchical</c>: <c>auto</c> with a network that learns as one. See docs/method.md, and <see cref="HierarchicalSite"/>.
/// <code>
/// share    H*, b*,  the five weights after locked's,  then each week's (number, G, c)
/// pool     the sums of H*, b* and the weights,  the number of sites,  the tide τ,  then each week's sums and number of sites
/// adopted  H₋, b₋,  the five returning weights v̄ ∝ 2 v₀ + Σ weights,  τ
/// Type I   log(10 t), as for auto, since no round touches the locked expert's weight
/// </code>
/// </summary>
internal sealed class HierarchicalMethod(RevisionModel model) : Method(model)
{
    // The starting weights count for as much as this many sites' own.
    private const double PriorSites = 2;

    public override bool Adopts => true;

    public override bool AdoptionChangesShare => true;

    private int WeightsAt => NetworkExpert.ShareLength(Model.Dimension);

    private int SitesAt => WeightsAt + HierarchicalSite.Learners;

    private int TideAt => SitesAt + 1;

    private int WeeksAt => TideAt + 2;

    public override Posterior Start() => new HierarchicalSite(Model);

    public override double[] Pool(IEnumerable<double[]> shares) => Changed([], shares.Select(share => (share, 1)));

    public override double[] Replace(double[] pooled, double[] old, double[] share) => Changed(pooled, [(old, -1), (share, 1)]);

    public override double[] Others(double[] pooled, double[] own)
    {
        var others = new double[SitesAt + 2];
        for (var i = 0; i < WeightsAt; i++)
        {
            others[i] = pooled[i] - (own.Length > 0 ? own[i] : 0);
        }

        var starting = HierarchicalSite.StartingWeights[1..];
        var returning = others.AsSpan(WeightsAt, starting.Length);
        var total = 0.0;
        for (var i = 0; i < returning.Length; i++)
        {
            returning[i] = (PriorSites * starting[i]) + (IsNetwork(pooled) ? pooled[WeightsAt + i] : 0);
            total += returning[i];
        }

        foreach (ref var weight in returning)
        {
            weight *= (1 - HierarchicalSite.StartingWeights[0]) / total;
        }

        pooled.AsSpan(TideAt, 2).CopyTo(others.AsSpan(SitesAt));
        return others;
    }

    public override Tide TideOf(double[] pooled) =>
        pooled.Length > 0 && IsNetwork(pooled) ? Tide.Of(new NetworkWeeks(pooled.AsSpan(WeeksAt)).Window()) : Tide.None;

    public override double TypeIBound(long cases, double squaredRadius) => AutoMethod.Bound(cases);

    public override (double TypeI, double? TypeII) Bounds(Hindsight hindsight) => (AutoMethod.Bound(hindsight.Rows.Count), null);

    // One site alone would only hear its own echo.
    private bool IsNetwork(double[] pooled) => pooled[SitesAt] > 1;

    private double[] Changed(double[] pooled, IEnumerable<(double[] Share, int Sign)> changes)
    {
        var sums = pooled.Length > 0 ? pooled[..WeeksAt] : new double[WeeksAt];
        var weeks = new NetworkWeeks(pooled.Length > 0 ? pooled.AsSpan(WeeksAt) : []);
        var summed = SitesAt;
        foreach (var (share, sign) in changes.Where(change => change.Share.Length > 0))
        {
            for (var i = 0; i < summed; i++)
            {
                sums[i] += sign * share[i];
            }

            sums[SitesAt] += sign;
            weeks.Add(share.AsSpan(summed), sign);
        }

        (sums[TideAt], sums[TideAt + 1]) = IsNetwork(sums) ? weeks.Latest() : default;
        return [.. sums, .. weeks.ToNumbers()];
    }
}
