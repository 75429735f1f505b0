namespace RevisionGrid.Grains;

/// <summary>Calls to many sites. So few are made at once that other tenants' calls never wait long behind them for the database.</summary>
internal static class SiteCalls
{
    private const int AtOnce = 16;
    private const int FailuresBeforeGivingUp = 50;

    public static ISiteInternals SiteInternals(this IGrainFactory grains, GrainKey site) =>
        grains.GetGrain<ISiteInternals>(site.ToString());

    /// <summary>Stops at the first failure.</summary>
    public static Task EachSite<T>(IEnumerable<T> sites, Func<T, Task> call) =>
        Parallel.ForEachAsync(sites, new ParallelOptions { MaxDegreeOfParallelism = AtOnce }, (site, _) => new(call(site)));

    /// <summary>A site that fails does not keep the others from settling, and one that is damaged is passed over.</summary>
    /// <param name="enough">Leaves the sites that have not been called yet.</param>
    public static async Task Settle(this IGrainFactory grains, IEnumerable<GrainKey> sites, CancellationToken enough = default)
    {
        var (failures, firstFailure) = (0, (RevisionGridException?)null);
        await EachSite(sites.TakeWhile(_ => !enough.IsCancellationRequested && failures < FailuresBeforeGivingUp), async site =>
        {
            try
            {
                await grains.SiteInternals(site).Settle();
            }
            catch (RevisionGridException error) when (error.IsRefusal)
            {
                // It has raised its own alert.
            }
            catch (Exception error) when (error is RevisionGridException or OrleansException or TimeoutException)
            {
                Interlocked.Increment(ref failures);
                var cause = (error as RevisionGridException)?.Message ?? "The silo did not answer; repeat the call.";
                firstFailure ??= new(ErrorKind.Unavailable, null, $"The site '{site.Site}' could not be brought up to date. {cause}");
            }
        });
        if (firstFailure is not null)
        {
            throw firstFailure;
        }
    }

    /// <summary>Has every site give its share and then take the totals, without waiting for their timers.</summary>
    public static async Task RoundNow(this IGrainFactory grains, GrainKey model, IEnumerable<string> sites)
    {
        await EachSite(sites, site => grains.SiteInternals(model.WithSite(site)).Round());
        await EachSite(sites, site => grains.SiteInternals(model.WithSite(site)).Round());
        await grains.GetGrain<IModelInternals>(model.ToString()).Refresh();
    }

    /// <summary>Brings the stored summaries up to every call that has been answered.</summary>
    public static async Task SettleSites(this IGrainFactory grains, Database database, ModelRecord model, string? site, DateTime now) =>
        await grains.Settle(await SiteTable.Unsettled(database, model, site, now));
}
