namespace RevisionGrid;

/// <summary>Finds grains by name. Names are compared without regard to case or surrounding space.</summary>
public static class GrainLookup
{
    // Orleans would find these by reflection, for every prediction.
    private static readonly GrainType SiteType = GrainType.Create("site");
    private static readonly GrainInterfaceType SiteInterface = GrainInterfaceType.Create("RevisionGrid.ISiteGrain");

    public static ITenantGrain Tenant(this IGrainFactory grains, string tenant) =>
        grains.GetGrain<ITenantGrain>(GrainKey.Of(tenant).ToString());

    public static IModelGrain Model(this IGrainFactory grains, string tenant, string model) =>
        grains.GetGrain<IModelGrain>(GrainKey.Of(tenant).WithModel(model).ToString());

    public static ISiteGrain Site(this IGrainFactory grains, string tenant, string model, string site) =>
        (ISiteGrain)
            grains.GetGrain(GrainId.Create(SiteType, GrainKey.Of(tenant).WithModel(model).WithSite(site).ToString()), SiteInterface);
}
