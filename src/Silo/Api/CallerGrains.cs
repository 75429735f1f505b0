namespace RevisionGrid.Silo.Api;

/// <summary>The grains of the tenant whose key made the request.</summary>
internal static class CallerGrains
{
    public static ITenantGrain OwnTenant(this IGrainFactory grains) => grains.Tenant(CallerContext.Current.Tenant);

    public static IModelGrain OwnModel(this IGrainFactory grains, string model) => grains.Model(CallerContext.Current.Tenant, model);

    public static ISiteGrain OwnSite(this IGrainFactory grains, string model, string? site) =>
        grains.Site(CallerContext.Current.Tenant, model, site!);
}
