namespace RevisionGrid.Bench.Faults;

/// <summary>One model's two sites. With only two, whatever one adopts must be a share that the other once had.</summary>
internal sealed class Feeds : IDisposable
{
    public const int Models = 3;
    public const int Sites = 2 * Models;

    private readonly SemaphoreSlim changingMode = new(1);
    private readonly Calls calls;

    public Feeds(Calls calls, string model, Random seeds)
    {
        (this.calls, Model) = (calls, model);
        Both = [new(calls, this, "north", new(seeds.Next())), new(calls, this, "south", new(seeds.Next()))];
    }

    public string Model { get; }

    public string Path => $"models/{Model}";

    public SiteFeed[] Both { get; }

    public async Task Begin()
    {
        await calls.Put<object>(Path, "{}");
        await Task.WhenAll(Both.Select(site => site.Begin()));
    }

    /// <param name="only">Null for both sites.</param>
    public async Task ChangeMode(ModeChange change, SiteFeed? only)
    {
        await changingMode.WaitAsync();
        try
        {
            var sites = only is null ? Both : [only];
            Array.ForEach(sites, site => site.ModeIsChanging());
            var result = await calls.Post<ChangeResult>(only is null ? $"{Path}/mode" : $"{only.Path}/mode", change);
            for (var pending = result.SitesPending; pending > 0; await Task.Delay(100))
            {
                pending = (await calls.Get<ModelDetails>(Path)).SitesPending;
            }

            Array.ForEach(sites, site => site.ModeIs(change.Mode));
        }
        finally
        {
            changingMode.Release();
        }
    }

    public void Dispose() => changingMode.Dispose();
}
