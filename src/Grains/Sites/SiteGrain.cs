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
    private readonly CaseCalls cases;

    public SiteGrain(IGrainStorage storage, SiteServices services)
    {
        (this.services, Key) = (services, GrainKey.Parse(GrainContext.GrainId.Key.ToString()));
        var snapshot = new SiteSnapshot(storage, services.Database, Key);
        loader = new(services, Key, snapshot, MakeRoom);
        queue = new(loader, AfterCommit, Fail);
        relearning = new(queue, services);
        switching = new(queue, services);
        cases = new(queue, relearning, GrainFactory, Key);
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

    public Task<Prediction> Predict(PredictionRequest request) => cases.One(CaseVerbs.Predict, request);

    public Task<BatchItem<Prediction>[]> PredictMany(PredictionRequest[] requests) => cases.Many(CaseVerbs.Predict, requests);

    public Task<OutcomeReceipt> Update(OutcomeRequest request) => cases.One(CaseVerbs.Update, request);

    public Task<BatchItem<OutcomeReceipt>[]> UpdateMany(OutcomeRequest[] requests) => cases.Many(CaseVerbs.Update, requests);

    public Task<OutcomeReceipt> Correct(CorrectionRequest request) => cases.One(CaseVerbs.Correct, request);

    public Task<BatchItem<OutcomeReceipt>[]> CorrectMany(CorrectionRequest[] requests) => cases.Many(CaseVerbs.Correct, requests);

    public Task<EventReceipt> Report(EventRequest request) => cases.One(CaseVerbs.Report, request);

    public Task<BatchItem<EventReceipt>[]> ReportMany(EventRequest[] requests) => cases.Many(CaseVerbs.Report, requests);

    public async Task<EpisodeDetails> GetEpisode(string episode)
    {
        var (stay, subject) = await queue.Run([], async site =>
            (await site.Ledger.Existing().DescribeEpisode(episode), site.Ledger.Subject)
        );
        await services.Looks.AtStay(CallerContext.Current, subject, stay.Scores.Min(score => (long?)score.Sequence));
        return stay;
    }

    public Task<SiteStatus> GetStatus() => queue.Read(site => site.Summaries.Status());

    public Task<Page<StoredRevision>> GetHistory(long? before, int limit) =>
        BesideQueue(site => RevisionTable.List(site.Journal, site.Designs, before, limit));

    public Task<CaseDetails> GetCase(string id) => Show([CaseCalls.IdOf(id)], site => new(site.Case(id)));

    public Task<CaseDetails> GetCaseAt(long entry) => Show([], site => site.CaseAt(entry));

    public Task<CaseDetails[]> GetCases(string? after) =>
        BesideQueue(async site =>
        {
            await services.Looks.AtPageOfCases(CallerContext.Current, site.Subject);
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
            return await site.Modes.Request(change!, act);
        });
    }

    public Task ApplyMode(SiteMode mode, int? revision, Act act) => queue.Run(site => site.Modes.Apply(mode, revision, act));

    public async Task<SetAsidePreview> PreviewSetAside(CasePeriod period)
    {
        var trial = await queue.Read(site => new SetAsideTrial(site.Ledger, site.Actions.Check(period)));
        return await Task.Run(trial.Preview);
    }

    public Task<ChangeResult> SetAside(CasePeriod period, string reason) =>
        Request(new SiteAction(SiteActionKind.SetAside, period), reason);

    public Task<ChangeResult> BringBack(CasePeriod period, string reason) =>
        Request(new SiteAction(SiteActionKind.BringBack, period), reason);

    public Task<ChangeResult> Resume(string reason) => Request(new SiteAction(SiteActionKind.Resume, null), reason);

    public async Task ApplyAction(SiteAction action, Act act)
    {
        await queue.Run(async site =>
        {
            await site.Ledger.RequireOpen(act);
            site.Actions.Apply(action, act);
        });
        await ShowAction();
    }

    public Task<ChangeResult> Retire(string reason) => Request(_ => new(new Retirement(true)), reason);

    public Task<ChangeResult> Reinstate(string reason) => Request(_ => new(new Retirement(false)), reason);

    public Task<ChangeResult> AddAlias(string name, string reason) => Alias(new(Names.Check(name, "name"), Adds: true), reason);

    public Task<ChangeResult> RemoveAlias(string name, string reason) => Alias(new(Names.Check(name, "name"), Adds: false), reason);

    public Task<ChangeResult> VoidCase(string id, string reason) => Void(id, voids: true, reason);

    public Task<ChangeResult> RestoreCase(string id, string reason) => Void(id, voids: false, reason);

    public async Task ApplyVoiding(Voiding voiding, Act act)
    {
        await queue.Run(site => voiding.Run(site, act));
        await ShowAction();
    }

    public Task<ChangeResult> ErasePatient(ErasureRequest request) =>
        Request(async site => await Erasure.For(site, request), CaseCalls.Given(request).Reason);

    public async Task ApplyErasure(Erasure erasure, Act act)
    {
        await queue.WhileClosed(() => erasure.Run(loader, act));
        await upkeep.Settle();
        await relearning.WaitAWhile();
        await services.Logger.Attempt("Clearing the database's free space", () => Scrubs.Run(services.Database));
    }

    public Task TakeBack() => queue.WhileClosed(() => TakingBack.Run(loader, services.Database, Key));

    public Task Settle() => upkeep.Settle();

    public Task Round() => upkeep.Round();

    public Task Resummarise() => queue.Run(site => site.Ledger.Exists ? site.Summaries.Store(afresh: true) : Task.CompletedTask);

    public async Task<SiteRepair> Repair(bool rebuildRows, Act act)
    {
        var repair = await queue.WhileClosed(() => loader.Repair(rebuildRows, act));
        await (repair.LostEntries > 0 ? queue.WhileClosed(() => Redaction.VouchAgain(loader)) : Task.CompletedTask);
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

    private async Task<CaseDetails> Show(string[] ids, Func<SiteLedger, ValueTask<StoredCase>> find)
    {
        var (details, subject) = await queue.Run(ids, async site =>
            ((await find(site.Ledger)).Describe(site.Ledger.Designs, site.Ledger.Row.Name), site.Ledger.Subject)
        );
        await services.Looks.AtCase(CallerContext.Current, subject, details.Sequence);
        return details;
    }

    /// <summary>For a read of the site's tables, which need not hold up its cases.</summary>
    private async Task<T> BesideQueue<T>(Func<SiteLedger, Task<T>> read) => await read(await queue.Read(site => site.Ledger.Existing()));

    /// <param name="check">Refuses what could never be carried out.</param>
    private async Task<ChangeResult> Request(Func<SiteLedger, ValueTask<GovernedChange>> check, string? reason, params string[] ids)
    {
        var (model, name, change) = await queue.Run(ids, async site =>
        {
            await site.RereadDefinition();
            return (site.Ledger.Model, site.Ledger.Row.Name, await check(site.Ledger));
        });
        return await services.Changes.Request(model, name, change, reason);
    }

    private Task<ChangeResult> Void(string id, bool voids, string reason) =>
        Request(site => new(new Voiding(site.Case(id).Served.Sequence, voids)), reason, CaseCalls.IdOf(id));

    private Task<ChangeResult> Alias(Aliasing change, string reason) =>
        Request(
            async site =>
            {
                await site.Database.Read(connection => change.Check(connection, site.Model, site.Row.Name));
                return change;
            },
            reason
        );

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
