using Orleans.Concurrency;
using Orleans.Storage;

namespace RevisionGrid.Grains;

/// <summary>One model at one site. It is reentrant so that calls can gather during a commit; its queue keeps them in order.</summary>
[Reentrant, GrainType("site")]
internal sealed class SiteGrain : Grain, ISiteGrain, ISiteInternals, IDisposable
{
    private readonly SiteServices services;
    private readonly SiteQueue queue;
    private readonly SiteLoader loader;
    private readonly Relearning relearning;
    private readonly Switching switching;
    private readonly Upkeep upkeep;

    public SiteGrain(IGrainStorage storage, SiteServices services)
    {
        (this.services, Key) = (services, GrainKey.Parse(GrainContext.GrainId.Key.ToString()));
        var snapshot = new SiteSnapshot(storage, services.Database, Key);
        loader = new(services, Key, snapshot, MakeRoom);
        queue = new(loader, AfterCommit, Fail);
        relearning = new(queue, services);
        switching = new(queue, services);
        upkeep = new(queue, loader, snapshot, relearning, services, GrainFactory);
    }

    public GrainKey Key { get; }

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        // Sites that wake together should not all store their summaries together.
        var round = services.Options.RoundInterval;
        this.RegisterGrainTimer(
            upkeep.Round,
            new GrainTimerCreationOptions(round * (0.5 + (Random.Shared.NextDouble() / 2)), round) { Interleave = true }
        );
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => upkeep.Close();

    public void Dispose()
    {
        switching.Dispose();
        loader.Dispose();
    }

    public Task<Prediction> Predict(PredictionRequest request) =>
        queue.Run([IdOf(request?.Id)], site => site.Predictions.Predict(Given(request)));

    public Task<BatchItem<Prediction>[]> PredictMany(PredictionRequest[] requests) =>
        Many(
            requests,
            request => request.Id,
            (site, request) => site.Predictions.Predict(request),
            site => site.Predictions.Prepare(requests.Select(request => ((string?)IdOf(request?.Id), (string?)IdOf(request?.Episode))))
        );

    public Task<OutcomeReceipt> Update(OutcomeRequest request) =>
        Amend(request?.Id, (site, caller) => site.Outcomes.Update(Given(request), caller), receipt => receipt.Corrected);

    public Task<BatchItem<OutcomeReceipt>[]> UpdateMany(OutcomeRequest[] requests) =>
        AmendMany(
            requests,
            request => request.Id,
            (site, request, caller) => site.Outcomes.Update(request, caller),
            receipt => receipt.Corrected
        );

    public Task<OutcomeReceipt> Correct(CorrectionRequest request) =>
        Amend(request?.Id, (site, caller) => site.Outcomes.Correct(Given(request), caller), receipt => receipt.Corrected);

    public Task<BatchItem<OutcomeReceipt>[]> CorrectMany(CorrectionRequest[] requests) =>
        AmendMany(
            requests,
            request => request.Id,
            (site, request, caller) => site.Outcomes.Correct(request, caller),
            receipt => receipt.Corrected
        );

    public Task<EventReceipt> Report(EventRequest request) =>
        Amend(request?.Id, (site, caller) => site.Events.Report(Given(request), caller), receipt => receipt.Corrected);

    public Task<BatchItem<EventReceipt>[]> ReportMany(EventRequest[] requests) =>
        AmendMany(
            requests,
            request => request.Id,
            (site, request, caller) => site.Events.Report(request, caller),
            receipt => receipt.Corrected
        );

    public Task<EpisodeDetails> GetEpisode(string episode) =>
        queue.Run([], async site => await site.Ledger.Existing().DescribeEpisode(episode));

    public Task<SiteStatus> GetStatus() => queue.Read(site => site.Summaries.Status());

    public Task<Page<StoredRevision>> GetHistory(long? before, int limit) =>
        BesideQueue(site => RevisionTable.List(site.Journal, site.Designs, before, limit));

    public Task<CaseDetails> GetCase(string id) =>
        queue.Run<CaseDetails>([IdOf(id)], site => new(site.Ledger.Case(id).Describe(site.Ledger.Designs, site.Ledger.Row.Name)));

    public Task<CaseDetails[]> GetCases(string? after) =>
        BesideQueue(async site =>
        {
            var page = await site.Cases.Page(after is null ? "" : Names.Check(after, "after", Limits.IdLength));
            return page.Select(stored => stored.Describe(site.Designs, site.Row.Name)).ToArray();
        });

    public Task<CaseDetails> GetAnswer(string id) => GetCase(id);

    public async Task<ModePreview> PreviewMode(SiteMode mode, int? revision)
    {
        var trial = await queue.Run([], async site => await site.Modes.Try(mode, revision));
        return await Task.Run(trial.Preview);
    }

    public Task<ChangeResult> ChangeMode(ModeChange change)
    {
        var act = Act.ByCaller(services.Options.Now, Names.CheckText(change?.Reason, "reason"));
        return queue.Run([], async site =>
        {
            // The second-person rule holds from the moment it is stored, not from when this site hears of it.
            await site.RereadDefinition();
            return await site.Modes.Request(Given(change), act);
        });
    }

    public Task ApplyMode(SiteMode mode, int? revision, Act act) => queue.Run(site => site.Modes.Apply(mode, revision, act));

    public async Task<SetAsidePreview> PreviewSetAside(CasePeriod period)
    {
        var trial = await queue.Read(site => new SetAsideTrial(site.Ledger, site.Actions.Check(period)));
        return await Task.Run(trial.Preview);
    }

    public Task<ChangeResult> SetAside(CasePeriod period, string reason) => Request(new(SiteActionKind.SetAside, period), reason);

    public Task<ChangeResult> BringBack(CasePeriod period, string reason) => Request(new(SiteActionKind.BringBack, period), reason);

    public Task<ChangeResult> Resume(string reason) => Request(new(SiteActionKind.Resume, null), reason);

    public async Task ApplyAction(SiteAction action, Act act)
    {
        await queue.Run(async site =>
        {
            await site.Ledger.RequireOpen(act);
            site.Actions.Apply(action, act);
        });
        await ShowAction();
    }

    public Task Settle() => upkeep.Settle();

    public Task Resummarise() => queue.Run(site => site.Ledger.Exists ? site.Summaries.Store(afresh: true) : Task.CompletedTask);

    public async Task<SiteRepair> Repair(bool rebuildRows, Act act)
    {
        var repair = await queue.WhileClosed(() => loader.Repair(rebuildRows, act));
        await upkeep.Settle();
        await relearning.WaitAWhile();
        return repair;
    }

    public async Task Import(SiteImport import)
    {
        string[] ids = [.. import.Steps.Select(step => step.Id ?? step.Event?.Id).OfType<string>().Distinct()];
        await queue.Run(site => site.History.Import(import), ids);
        if (import.Last)
        {
            // A new cycle starts by learning what has fallen due since the history ended.
            await queue.Run(site => site.History.CutLastRevision());
            await upkeep.Settle();
        }
    }

    public Task<double[]> GetLearner(bool served) =>
        queue.Read(site => ((served ? site.Ledger.State.Serving.Frozen : null) ?? site.Ledger.Existing().State.Learner).Save());

    // An id that is not valid is looked up as no id at all; the step then refuses it by name.
    private static string IdOf(string? id) => id is null || !Names.IsText(id) ? "" : id.Trim();

    private static T Given<T>(T? request) => request ?? throw RevisionGridException.Invalid(null, "The request is null.");

    private async Task<BatchItem<TAnswer>[]> Many<TRequest, TAnswer>(
        TRequest[] requests,
        Func<TRequest, string?> id,
        Func<OpenSite, TRequest, ValueTask<TAnswer>> step,
        Func<OpenSite, ValueTask>? prepare = null
    )
    {
        Limits.CheckBatch(Given(requests).Length);
        var answered = queue.Run([.. requests.Select(request => IdOf(request is null ? null : id(request)))], async site =>
        {
            await (prepare?.Invoke(site) ?? ValueTask.CompletedTask);
            var items = new BatchItem<TAnswer>[requests.Length];
            for (var i = 0; i < items.Length; i++)
            {
                try
                {
                    items[i] = new() { Value = await step(site, Given(requests[i])) };
                }
                catch (RevisionGridException error) when (error.IsRefusal)
                {
                    items[i] = new() { Error = Refusal.Of(error) };
                }
            }

            return items;
        });
        try
        {
            return await answered;
        }
        catch (RevisionGridException error) when (error.Kind is ErrorKind.Conflict)
        {
            // A site that is not serving refuses its own cases, and not a whole batch that has other sites' too.
            return Array.ConvertAll(requests, _ => new BatchItem<TAnswer> { Error = Refusal.Of(error) });
        }
    }

    /// <summary>For a read of the site's tables, which need not hold up its cases.</summary>
    private async Task<T> BesideQueue<T>(Func<SiteLedger, Task<T>> read) => await read(await queue.Read(site => site.Ledger.Existing()));

    /// <summary>For a call that may change what has been learned, and then waits for the site to relearn.</summary>
    private async Task<T> Amend<T>(string? id, Func<OpenSite, Caller, ValueTask<T>> step, Predicate<T> corrects)
    {
        var caller = CallerContext.Current;
        var receipt = await queue.Run([IdOf(id)], site => step(site, caller));
        await (corrects(receipt) ? relearning.WaitAWhile() : Task.CompletedTask);
        return receipt;
    }

    private async Task<BatchItem<T>[]> AmendMany<TRequest, T>(
        TRequest[] requests,
        Func<TRequest, string?> id,
        Func<OpenSite, TRequest, Caller, ValueTask<T>> step,
        Predicate<T> corrects
    )
    {
        var caller = CallerContext.Current;
        var items = await Many(requests, id, (site, request) => step(site, request, caller));
        await (items.Any(item => item.Value is { } receipt && corrects(receipt)) ? relearning.WaitAWhile() : Task.CompletedTask);
        return items;
    }

    private async Task<ChangeResult> Request(SiteAction action, string reason)
    {
        var act = Act.ByCaller(services.Options.Now, Names.CheckText(reason, "reason"));
        var result = await queue.Run([], async site =>
        {
            await site.RereadDefinition();
            return await site.Actions.Request(action, act);
        });
        await ShowAction();
        return result;
    }

    // A new cycle learns what had been waiting.
    private async Task ShowAction()
    {
        await relearning.WaitAWhile();
        await upkeep.Settle();
    }

    private void AfterCommit(OpenSite site)
    {
        upkeep.KeepTailShort(site);
        relearning.Start();
        switching.Start();
    }

    private void MakeRoom() => GrainContext.Deactivate(new(DeactivationReasonCode.HighMemoryPressure, "Another site needs the memory."));

    private async Task<RevisionGridException> Fail(Exception error)
    {
        var told = error as RevisionGridException;
        if (told is { IsRefusal: true } or { Kind: ErrorKind.Overloaded })
        {
            DeactivateOnIdle();
            return told;
        }

        Log.SiteFailed(services.Logger, Key.ToString(), error);
        if (error is JournalDamagedException damage)
        {
            await services.Logger.Attempt("Stopping a damaged site", async () => told = await loader.Stop(damage));
        }
        else if (error is FencedException)
        {
            // Either the database has lost entries, which loading records, or the site has a second activation, to which this one yields.
            await services.Logger.Attempt("Checking a fenced site", async () =>
            {
                await loader.Load();
                DeactivateOnIdle();
            });
        }

        const string Unknown = "The site could not use its storage. The call may or may not have been recorded; repeat it.";
        return told ?? new(ErrorKind.Unavailable, null, error is LaterFormatException ? error.Message : Unknown);
    }
}
