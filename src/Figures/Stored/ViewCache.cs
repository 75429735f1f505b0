using Microsoft.Extensions.Caching.Memory;

namespace RevisionGrid.Figures;

/// <summary>
/// Keeps what pages were shown, in bounded memory. It checks no one: a key must hold all that decides who may see the thing.
/// </summary>
internal sealed class ViewCache : IDisposable
{
    private const long MostBytes = 128 << 20;

    private static readonly AsyncLocal<bool> HasTurn = new();

    private readonly MemoryCache cache = new(new MemoryCacheOptions { SizeLimit = MostBytes });

    // However many pages are open, they take turns on one core and leave the others to predictions.
    private readonly SemaphoreSlim turn = new(1);

    public void Dispose()
    {
        cache.Dispose();
        turn.Dispose();
    }

    /// <summary>Makes a thing, unless it was last made for the same stamp. Making it may use the cache in turn.</summary>
    /// <param name="bytes">Roughly.</param>
    public async Task<T> Get<T>(object key, object stamp, Func<Task<T>> make, Func<T, long> bytes)
    {
        if (cache.Get(key) is Tuple<object, T> kept && kept.Item1.Equals(stamp))
        {
            return kept.Item2;
        }

        if (HasTurn.Value)
        {
            var made = await make();
            cache.Set(
                key,
                Tuple.Create(stamp, made),
                new MemoryCacheEntryOptions { Size = 200 + bytes(made), SlidingExpiration = TimeSpan.FromHours(12) }
            );
            return made;
        }

        await turn.WaitAsync();
        try
        {
            HasTurn.Value = true;
            return await Get(key, stamp, make, bytes);
        }
        finally
        {
            turn.Release();
        }
    }
}
