using System.Collections.Concurrent;

namespace RevisionGrid.Grains;

/// <summary>Adds up what one change of mode would do at each of a model's sites.</summary>
internal static class ModelTrial
{
    /// <summary>Each site that is asked is woken, and reads the end of its journal.</summary>
    private const int MostSites = 500;

    public static async Task<ModeEffect> Preview(IGrainFactory grains, ModelRecord model, IReadOnlyList<SiteStatus> sites, SiteMode mode)
    {
        var effects = new ConcurrentBag<ModeEffect>();
        var largest = sites.Where(site => site.Damage is null).OrderByDescending(site => site.Cases).Take(MostSites);
        await SiteCalls.EachSite(largest, async site =>
        {
            var preview = await grains.GetGrain<ISiteGrain>(model.Key.WithSite(site.Site).ToString()).PreviewMode(mode, null);
            effects.Add(preview.Effect!);
        });

        var cases = effects.Sum(effect => effect.Cases);
        double? Mean(Func<ModeEffect, double?> mean) => cases == 0 ? null : effects.Sum(effect => effect.Cases * mean(effect)) / cases;
        var flags = effects.SelectMany(effect => effect.Thresholds).ToLookup(at => at.Threshold);
        return new()
        {
            Sites = effects.Count,
            SitesLeftOut = sites.Count - effects.Count,
            Cases = cases,
            MeanStaying = Mean(effect => effect.MeanStaying),
            MeanChanged = Mean(effect => effect.MeanChanged),
            MeanAbsoluteChange = Mean(effect => effect.MeanAbsoluteChange),
            LargestChange = effects.Max(effect => effect.LargestChange),
            Measured = effects.Sum(effect => effect.Measured),
            Events = effects.Sum(effect => effect.Events),
            Thresholds = model.Design.Spec.Thresholds.Select(threshold => Sum(threshold, [.. flags[threshold]])).ToList(),
        };
    }

    private static FlagEffect Sum(double threshold, FlagEffect[] sites) =>
        new()
        {
            Threshold = threshold,
            FlaggedStaying = sites.Sum(site => site.FlaggedStaying),
            FlaggedChanged = sites.Sum(site => site.FlaggedChanged),
            NewlyFlagged = sites.Sum(site => site.NewlyFlagged),
            NoLongerFlagged = sites.Sum(site => site.NoLongerFlagged),
            CaughtStaying = sites.Sum(site => site.CaughtStaying),
            CaughtChanged = sites.Sum(site => site.CaughtChanged),
        };
}
