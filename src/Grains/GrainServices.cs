using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;

namespace RevisionGrid.Grains;

internal static class GrainServices
{
    /// <summary>Adds the grains and all that they need, on an open database, which the host then owns.</summary>
    public static ISiloBuilder AddRevisionGrid(this ISiloBuilder silo, Database database, GridOptions options)
    {
        silo.Services.AddSingleton(_ => database)
            .AddSingleton(options)
            .AddSingleton<ModelCatalog>()
            .AddSingleton<GovernedChanges>()
            .AddSingleton<SiteServices>()
            .AddSingleton<SiteMemory>()
            .AddSingleton<TenantTurns>()
            .AddSingleton<KeyStore>()
            .AddSingleton<SharedSecrets>()
            .AddSingleton<Looks>()
            .AddSingleton<Readings>()
            .AddSingleton<Importer>()
            .AddSingleton<Verifier>()
            .AddSingleton<Repairer>()
            .AddSingleton<CaseExport>()
            .AddSingleton<WebhookStore>()
            .AddHostedService<SiteWaker>()
            .AddHostedService<WebhookSender>();
        return silo.AddIncomingGrainCallFilter<AccessFilter>()
            .AddAdoNetGrainStorageAsDefault(
                (AdoNetGrainStorageOptions storage) =>
                {
                    storage.Invariant = database.Invariant;
                    storage.ConnectionString = database.ConnectionString;
                    storage.GrainStorageSerializer = new SnapshotSerializer();
                }
            );
    }
}
