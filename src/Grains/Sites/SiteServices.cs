using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RevisionGrid.Grains;

internal sealed record SiteServices(
    Database Database,
    ModelCatalog Catalog,
    GridOptions Options,
    SiteMemory Memory,
    TenantTurns Turns,
    Looks Looks,
    GovernedChanges Changes,
    IHostApplicationLifetime Host,
    ILogger<SiteGrain> Logger
);
