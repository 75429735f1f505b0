using Orleans.Storage;

namespace RevisionGrid.Grains;

/// <summary>
/// A site's state in Orleans's storage. It uses the provider directly, since an injected <see cref="IPersistentState{TState}"/>
/// may be written only from the grain's own turn, and SQLite's writes take turns on another thread.
/// </summary>
internal sealed class SiteSnapshot(IGrainStorage storage, Database database, GrainKey key)
{
    private const string StateName = "site";

    private readonly GrainId grain = GrainId.Create("site", key.ToString());
    private string? version;
    private bool versionKnown;
    private Task writing = Task.CompletedTask;

    /// <summary>The last journal entry that the stored snapshot includes; 0 if there is none that can be used.</summary>
    public long Sequence { get; set; }

    /// <summary>Empty if there is none.</summary>
    public async Task<byte[]> Read()
    {
        var state = new GrainState<Snapshot>(new());
        await storage.ReadStateAsync(StateName, grain, state);
        (version, versionKnown) = (state.ETag, true);
        return state.State?.Bytes ?? [];
    }

    /// <summary>Does nothing while another write is under way: the journal has everything that a snapshot lacks.</summary>
    public Task Write(byte[] bytes, long sequence) => writing.IsCompleted ? writing = Store(bytes, sequence) : Task.CompletedTask;

    public async Task Clear()
    {
        await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        Sequence = 0;
        if ((await Read()).Length > 0)
        {
            await Write([], 0);
        }
    }

    private async Task Store(byte[] bytes, long sequence)
    {
        if (!versionKnown)
        {
            await Read();
        }

        var state = new GrainState<Snapshot>(new() { Bytes = bytes }, version);
        versionKnown = false;
        await database.WriteState(() => storage.WriteStateAsync(StateName, grain, state));
        (version, versionKnown, Sequence) = (state.ETag, true, sequence);
    }
}
