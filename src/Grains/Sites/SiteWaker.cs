using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RevisionGrid.Grains;

/// <summary>Wakes the sites that have work and no traffic: outcomes that have fallen due, a feed gone quiet, or summaries that a crash left behind.</summary>
internal sealed class SiteWaker(Database database, IGrainFactory grains, GridOptions options, ILogger<SiteWaker> logger) : BackgroundService
{
    private const int SitesPerPass = 2000;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Min(1, options.RoundInterval.TotalSeconds)), options.Timers);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await logger.Attempt("Waking sites", async () =>
                await grains.EachSite(
                    (await SiteTable.ToWake(database, options.Now, SitesPerPass)).TakeWhile(_ => !stoppingToken.IsCancellationRequested),
                    site => logger.Attempt("Waking a site", site.Settle)
                )
            );
        }
    }
}
