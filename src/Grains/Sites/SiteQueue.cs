namespace RevisionGrid.Grains;

/// <summary>
/// Puts a site's calls in one order. Calls that arrive during a commit wait; then their cases are looked up together,
/// their steps run one after another, and they share the next commit. None is answered before that commit, a read
/// included, so no answer rests on an entry that could be lost. It runs on the grain's scheduler and needs no lock.
/// </summary>
/// <param name="failed">Is given what went wrong, and returns what the callers are told.</param>
internal sealed class SiteQueue(SiteLoader loader, Action<OpenSite> committed, Func<Exception, Task<RevisionGridException>> failed)
{
    private const int WaitingLimit = 5 * Limits.BatchItems;
    private const int CallLimit = 2000;

    private readonly Queue<ICall> waiting = [];
    private readonly Queue<Task<Task>> waitingForClosure = [];
    private int waitingCases;
    private bool draining;

    private interface ICall
    {
        IReadOnlyList<string> Ids { get; }

        ValueTask Run(OpenSite site);

        void Finish(Exception? failure);
    }

    /// <summary>Null until the first call, and after a failure.</summary>
    public OpenSite? Site { get; private set; }

    /// <summary>Runs a step that may look up these ids. A step refuses by throwing before it records anything.</summary>
    public Task<T> Run<T>(IReadOnlyList<string> ids, Func<OpenSite, ValueTask<T>> step)
    {
        if (waiting.Count >= CallLimit || (waiting.Count > 0 && waitingCases + ids.Count > WaitingLimit))
        {
            throw new RevisionGridException(ErrorKind.Overloaded, null, "The site has too many calls waiting. Try again shortly.");
        }

        var call = new Call<T>(ids, step);
        waiting.Enqueue(call);
        waitingCases += ids.Count;
        StartDraining();
        return call.Task;
    }

    public Task<T> Read<T>(Func<OpenSite, T> read) => Run<T>([], site => new(read(site)));

    public Task Run(Func<OpenSite, Task> step, IReadOnlyList<string>? ids = null) => Run(ids ?? [], async site =>
        {
            await step(site);
            return true;
        });

    /// <summary>Drops the site from memory between two commits, and does some work before it is loaded again.</summary>
    public async Task<T> WhileClosed<T>(Func<Task<T>> work)
    {
        var unstarted = new Task<Task>(work);
        waitingForClosure.Enqueue(unstarted);
        StartDraining();
        return await (Task<T>)await unstarted;
    }

    public Task WhileClosed(Func<Task> work) =>
        WhileClosed(async () =>
        {
            await work();
            return true;
        });

    private void StartDraining()
    {
        if (!draining)
        {
            _ = Drain();
        }
    }

    private async Task Drain()
    {
        // This loop runs the steps of many callers, and must not lend them the identity of the one that started it.
        RequestContext.Clear();
        draining = true;
        var group = new List<ICall>();
        var ids = new List<string>();
        while (waiting.Count + waitingForClosure.Count > 0)
        {
            if (waitingForClosure.TryDequeue(out var work))
            {
                Drop();
                work.Start(TaskScheduler.Current);
                await Task.WhenAny(work.Unwrap());
                continue;
            }

            Exception? failure = null;
            try
            {
                await RunGroup(group, ids);
            }
            catch (Exception error)
            {
                // The write may or may not have been committed, so only the journal knows the site's state now.
                Drop();
                group.AddRange(waiting);
                waiting.Clear();
                waitingCases = 0;
                failure = await failed(error);
            }

            group.ForEach(call => call.Finish(failure));
            group.Clear();
            ids.Clear();
        }

        draining = false;
    }

    private async ValueTask RunGroup(List<ICall> group, List<string> ids)
    {
        if (Site is null)
        {
            Site = await loader.Load();
            await Site.Follow(Site.Ledger.Model);
        }
        else if (!Site.Ledger.Exists || Site.Ledger.Standing.IsRetired)
        {
            // Nobody tells a site that has no row of a change to its model, or a name that it has become an alias.
            await Site.RereadDefinition();
        }

        var site = Site;
        await site.Sweep.CatchUp();
        await site.Learning.LearnDue();
        await site.Sweep.CatchUp();
        while (ids.Count < Limits.BatchItems && waiting.TryDequeue(out var call))
        {
            group.Add(call);
            ids.AddRange(call.Ids);
        }

        waitingCases -= ids.Count;
        await site.Ledger.Fetch(ids);
        var before = site.Ledger.Committed;
        foreach (var call in group)
        {
            await call.Run(site);
            await site.Counting.CatchUp();
            await site.Sweep.CatchUp();
        }

        await site.Ledger.Commit();
        if (before is not null && ReferenceEquals(before, site.Ledger.Committed) && group.Exists(call => call.Ids.Count == 0))
        {
            // These calls were answered from memory, and no write has shown that it is current. It is not on a silo that has yet to
            // hear of its eviction, where a change of mode could be acknowledged as one that the site already has.
            await site.Ledger.Database.Read(async connection =>
            {
                await SiteJournal.Fence(connection, site.Ledger.Row.Id, before.Head);
                return true;
            });
        }

        site.Ledger.Forget();
        loader.Used();
        committed(site);
    }

    private void Drop()
    {
        loader.Dropped(Site);
        Site = null;
    }

    private sealed class Call<T>(IReadOnlyList<string> ids, Func<OpenSite, ValueTask<T>> step)
        : TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously),
            ICall
    {
        private T result = default!;
        private RevisionGridException? refusal;

        public IReadOnlyList<string> Ids => ids;

        public async ValueTask Run(OpenSite site)
        {
            try
            {
                result = await step(site);
            }
            catch (RevisionGridException error) when (error.IsRefusal)
            {
                refusal = error;
            }
        }

        public void Finish(Exception? failure)
        {
            if ((failure ?? refusal) is { } error)
            {
                SetException(error);
            }
            else
            {
                SetResult(result);
            }
        }
    }
}
