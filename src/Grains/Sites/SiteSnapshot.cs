using Orleans.Storage;

namespace RevisionGrid.Grains;

/// <summary>
/// A site's state in Orleans's storage. It uses the provider directly, since an injected <see cref="IPersistentState{TState}"/>
/// may be written only from the grain's own turn, and SQLite's writes take turns on another thread.
/// </summary>
internal sealed class SiteSnapshot(IGrainStorage storage, Database database, GrainId grain)
{
    private const string StateName = "site";

    private string? version;
    private bool versionKnown;
    private bool writing;

    /// <summary>The last journal entry that the stored snapshot includes.</summary>
    public long Sequence { get; private set; }

    /// <summary>Empty if there is none.</summary>
    public async Task<byte[]> Read()
    {
        var state = new GrainState<Snapshot>(new());
        await storage.ReadStateAsync(StateName, grain, state);
        var bytes = state.State?.Bytes ?? [];
        (version, versionKnown, Sequence) = (state.ETag, true, SiteState.SequenceOf(bytes));
        return bytes;
    }

    /// <summary>Does nothing while another write is under way: the journal has everything that a snapshot lacks.</summary>
    public async Task Write(byte[] bytes)
    {
        if (writing)
        {
            return;
        }

        writing = true;
        try
        {
            await (versionKnown ? Task.CompletedTask : Read());
            var state = new GrainState<Snapshot>(new() { Bytes = bytes }, version);
            versionKnown = false;
            await database.WriteState(() => storage.WriteStateAsync(StateName, grain, state));
            (version, versionKnown, Sequence) = (state.ETag, true, SiteState.SequenceOf(bytes));
        }
        finally
        {
            writing = false;
        }
    }
}
