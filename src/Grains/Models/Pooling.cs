namespace RevisionGrid.Grains;

/// <summary>
/// Gives a model's calls their turns at its <see cref="SharePool"/>, and loads that afresh after a failure, and now and then.
/// </summary>
internal sealed class Pooling(Database database, GridOptions options, Func<Task<ModelRecord>> readModel) : IDisposable
{
    private const int StoresPerLoad = 1000;

    private readonly SemaphoreSlim turn = new(1);
    private SharePool? pool;
    private int stores;
    private (long Id, long Definition) followed;

    public Task<(long Round, double[]? Others)> Exchange(long site, int version, double[]? share, long knownRound)
    {
        pool = version > pool?.Version ? null : pool;
        return InTurn(async shares =>
        {
            // A site that is still relearning keeps what it last adopted.
            if (version != shares.Version)
            {
                return (0, null);
            }

            await (share is null ? Task.CompletedTask : shares.Put(site, share));
            return (shares.Round, share is null && knownRound == shares.Round ? null : await shares.Others(site));
        });
    }

    public void Follow(ModelRecord model) => followed = (model.Id, model.Definition);

    public Task Store() =>
        InTurn(async shares =>
        {
            await shares.Store();
            return pool = ++stores % StoresPerLoad == 0 ? null : shares;
        });

    public void Dispose() => turn.Dispose();

    private async Task<T> InTurn<T>(Func<SharePool, Task<T>> work)
    {
        await turn.WaitAsync();
        try
        {
            pool = pool?.Definition == followed ? pool : null;
            return await work(pool ??= await SharePool.Load(database, await readModel(), options));
        }
        catch
        {
            pool = null;
            throw;
        }
        finally
        {
            turn.Release();
        }
    }
}
