using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

internal static class WardReadings
{
    /// <summary>Over the episodes whose first score is in a period. Times are ticks.</summary>
    public static async Task<WardFigures> Ward(this Readings readings, Caller caller, ModelRecord model, string? site, long from, long to)
    {
        var tally = new WardTally(model.Design.Spec.Thresholds);
        foreach (var (id, name) in await readings.SitesInScope(caller, model.Name, site))
        {
            await foreach (var episode in readings.Episodes(model, id, name).Between(from, to))
            {
                tally.Add(episode.Track, episode.AnyEvent);
            }
        }

        return tally.Figures();
    }
}
