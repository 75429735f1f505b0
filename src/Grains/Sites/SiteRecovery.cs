using Microsoft.Extensions.Logging;

namespace RevisionGrid.Grains;

/// <summary>Brings a site into memory from its snapshot and the journal after it.</summary>
internal static class SiteRecovery
{
    // A snapshot is written only after the summaries, so the tail after it holds all that they lack.
    public static async Task Run(SiteLedger site, byte[] snapshot, ILogger logger)
    {
        try
        {
            if (snapshot.Length > 0)
            {
                site.State.Restore(snapshot);
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException or FormatException or ArgumentException)
        {
            Log.SnapshotUnreadable(logger, site.Key.ToString(), error);
            site.State = new SiteState(site.Design, site.Key);
        }

        var state = site.State;
        await foreach (var row in site.Journal.After(state.Sequence))
        {
            if (row.Sequence != state.Sequence + 1 || !row.Follows(state.Hash))
            {
                throw new InvalidDataException($"The journal's hash chain breaks at entry {row.Sequence}. Run `revisiongrid verify`.");
            }

            foreach (var (sequence, entry) in row.Entries())
            {
                state.Apply(entry);
                if (sequence > site.Row.Summarised)
                {
                    site.Unsummarised.Add(entry);
                }
            }

            state.Hash = row.Hash;
        }
    }
}
