namespace RevisionGrid.Grains;

/// <summary>
/// Relearns a site for a new version beside its queue, so that the old version serves meanwhile. Nothing is stored until the switch:
/// after a crash the site finds itself behind its model, and starts again.
/// </summary>
internal sealed class Switching(SiteQueue queue, SiteServices services) : IDisposable
{
    private readonly CancellationTokenSource closing = new();
    private Task running = Task.CompletedTask;

    public void Start()
    {
        if (running.IsCompleted && !closing.IsCancellationRequested && queue.Site is { Versions.IsBehind: true } site)
        {
            running = services.Logger.Attempt("Relearning for a new version", () => Run(site, closing.Token));
        }
    }

    public void Dispose()
    {
        if (!closing.IsCancellationRequested)
        {
            closing.Cancel();
            closing.Dispose();
        }
    }

    private async Task Run(OpenSite site, CancellationToken closed)
    {
        using var turn = await services.Turns.ToRelearn(site.Ledger.Key, closed);

        // A site that has been loaded again may have another journal.
        while (!closed.IsCancellationRequested && queue.Site == site && site.Versions.IsBehind)
        {
            var relearning = await queue.Read(open => new VersionRelearning(open.Ledger));
            try
            {
                await Task.Run(relearning.Prepare, closed);
            }
            catch (JournalDamagedException damage)
            {
                await queue.Run(open => open == site ? Task.FromException(damage) : Task.CompletedTask);
                return;
            }

            closed.ThrowIfCancellationRequested();
            await queue.Run(open => relearning.Suits(open.Ledger) ? open.Versions.Switch(relearning) : Task.CompletedTask);
        }
    }
}
