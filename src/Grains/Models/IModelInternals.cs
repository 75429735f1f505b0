namespace RevisionGrid.Grains;

/// <summary>The model grain as the other grains see it.</summary>
[Alias("RevisionGrid.IModelInternals")]
internal interface IModelInternals : IGrainWithStringKey
{
    /// <summary>Takes a site's share, if it has changed, and answers with the other sites' totals. Only the latest version pools.</summary>
    [Alias("Exchange")]
    Task<Pooled> Exchange(long site, int version, double[]? share, long knownRound);

    [Alias("ApplyPolicy")]
    Task ApplyPolicy(Policy policy, Act act);

    [Alias("ApplyMode")]
    Task ApplyMode(SiteMode mode, Act act);

    /// <summary>Has every site take up the model's stored definition.</summary>
    [Alias("Refresh")]
    Task Refresh();

    /// <summary>Carries through a deletion, or the taking back of an import, that has been decided.</summary>
    [Alias("FinishRemovals"), ResponseTimeout("01:00:00")]
    Task FinishRemovals();
}
