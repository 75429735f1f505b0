using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RevisionGrid.Grains;

/// <summary>
/// Wakes the sites that have work and no traffic: outcomes that have fallen due, a feed gone quiet, a change to their model, or summaries
/// that a crash left behind. It also finishes the removals that are under way.
/// </summary>
internal sealed class SiteWaker(Database database, IGrainFactory grains, GridOptions options, ILogger<SiteWaker> logger) : BackgroundService
{
    private const int SitesPerPass = 1000;
    private const int PassesPerSweep = 60;
    private const int PassesPerRemoval = 10;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Min(1, options.RoundInterval.TotalSeconds)), options.Timers);
        var removing = Task.CompletedTask;
        for (var pass = 0; await timer.WaitForNextTickAsync(stoppingToken); pass = (pass + 1) % PassesPerSweep)
        {
            if (pass == 0)
            {
                await logger.Attempt("Looking for overlooked sites", () => SiteTable.MarkOverlooked(database, options.Now));
            }

            if (pass % PassesPerRemoval == 0 && removing.IsCompleted)
            {
                removing = logger.Attempt("Finishing removals", FinishRemovals);
            }

            await logger.Attempt("Waking sites", async () =>
                await grains.Settle(await SiteTable.ToWake(database, options.Now, SitesPerPass), stoppingToken)
            );
        }
    }

    private async Task FinishRemovals()
    {
        await Removals.FinishAll(grains, database);
        await Scrubs.Run(database);
    }
}
