namespace RevisionGrid.Grains;

/// <summary>The site grain as the silos see it.</summary>
[Alias("RevisionGrid.ISiteInternals")]
internal interface ISiteInternals : IGrainWithStringKey
{
    /// <summary>Takes up the model's definition, learns what is due, and stores the summaries.</summary>
    [Alias("Settle")]
    Task Settle();

    [Alias("ApplyMode")]
    Task ApplyMode(SiteMode mode, int? revision, Act act);

    [Alias("Import")]
    Task Import(SiteImport import);

    /// <summary>The learner's saved state, or that of the revision served if there is one.</summary>
    [Alias("GetLearner")]
    Task<double[]> GetLearner(bool served);

    /// <summary>A case for the service that asked about it, which may not read cases at large.</summary>
    [Alias("GetAnswer"), Requires(Permission.ReadAnswer)]
    Task<CaseDetails> GetAnswer(string id);
}

internal static class SiteCalls
{
    private const int AtOnce = 64;
    private const int SitesNamed = 5;

    public static ISiteInternals SiteInternals(this IGrainFactory grains, GrainKey site) =>
        grains.GetGrain<ISiteInternals>(site.ToString());

    /// <summary>Makes a bounded number of calls at once, on the caller's own scheduler. A site that fails does not keep the call from the others.</summary>
    public static async Task EachSite(this IGrainFactory grains, IEnumerable<GrainKey> sites, Func<ISiteInternals, Task> call)
    {
        var failed = new List<(string? Site, Exception Error)>();
        foreach (var chunk in sites.Chunk(AtOnce))
        {
            foreach (var (site, answer) in Array.ConvertAll(chunk, site => (site, call(grains.SiteInternals(site)))))
            {
                try
                {
                    await answer;
                }
                catch (Exception error) when (error is RevisionGridException or OrleansException or TimeoutException)
                {
                    failed.Add((site.Site, error));
                }
            }
        }

        if (failed is [var first, ..])
        {
            var cause = first.Error as RevisionGridException;
            throw new RevisionGridException(
                cause?.Kind ?? ErrorKind.Unavailable,
                cause?.Field,
                $"This failed at {string.Join(", ", failed.Take(SitesNamed).Select(each => $"'{each.Site}'"))}{(failed.Count > SitesNamed ? $" and {failed.Count - SitesNamed} more" : "")}"
                    + $", and was done at any other site. {cause?.Message ?? "The silo did not answer; repeat the call."}"
            );
        }
    }

    /// <summary>Brings the stored summaries up to every call that has been answered.</summary>
    public static async Task SettleSites(this IGrainFactory grains, Database database, ModelRecord model, string? site, DateTime now) =>
        await grains.EachSite(await SiteTable.Unsettled(database, model, site, now), unsettled => unsettled.Settle());
}
