using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RevisionGrid.Grains;

/// <summary>
/// Wakes the sites that have work and no traffic: outcomes that have fallen due, a feed gone quiet, a change to their model, or summaries
/// that a crash left behind.
/// </summary>
internal sealed class SiteWaker(Database database, IGrainFactory grains, GridOptions options, ILogger<SiteWaker> logger) : BackgroundService
{
    private const int SitesPerPass = 1000;
    private const int PassesPerSweep = 60;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Min(1, options.RoundInterval.TotalSeconds)), options.Timers);
        for (var pass = 0; await timer.WaitForNextTickAsync(stoppingToken); pass = (pass + 1) % PassesPerSweep)
        {
            if (pass == 0)
            {
                await logger.Attempt("Looking for overlooked sites", () => SiteTable.MarkOverlooked(database, options.Now));
            }

            await logger.Attempt("Waking sites", async () =>
                await grains.Settle(await SiteTable.ToWake(database, options.Now, SitesPerPass), stoppingToken)
            );
        }
    }
}
