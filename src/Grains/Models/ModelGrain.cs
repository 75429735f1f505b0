using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace RevisionGrid.Grains;

/// <summary>
/// Pools the sites' shares, and carries changes to every site. It is reentrant because sites call it while it calls them.
/// </summary>
[Reentrant, GrainType("model")]
internal sealed class ModelGrain(
    Database database,
    ModelCatalog catalog,
    Readings readings,
    IFigureQueries figures,
    Verifier verifier,
    Repairer repairer,
    GovernedChanges changes,
    GridOptions options,
    ILogger<ModelGrain> logger
) : Grain, IModelGrain, IModelInternals, IDisposable
{
    private Pooling? pooling;
    private long definition;

    private GrainKey Key => GrainKey.Parse(this.GetPrimaryKeyString());
    private Pooling Pooling => pooling ??= new(database, options, ReadModel);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(
            StoreTotals,
            new GrainTimerCreationOptions(options.RoundInterval, options.RoundInterval) { Interleave = true }
        );
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => StoreTotals();

    public void Dispose() => pooling?.Dispose();

    public async Task<ModelSpec> GetSpec() => (await catalog.Get(Key)).Design.Spec;

    public async Task<ModelDetails> GetDetails()
    {
        var (caller, model) = (CallerContext.Current, await catalog.Get(Key));
        await GrainFactory.SettleSites(database, model, caller.Site, options.Now);
        return await readings.Details(caller, model.Name);
    }

    public Task<ModelMetrics> GetMetrics(MetricsQuery query) => Answer(query, figures.GetMetrics);

    public Task<ModelVerdict> GetVerdict(MetricsQuery query) => Answer(query, figures.GetVerdict);

    public Task<ModelTrend> GetTrend(MetricsQuery query) => Answer(query, figures.GetTrend);

    public Task<WardFigures> GetWard(MetricsQuery query) => Answer(query, figures.GetWard);

    public Task<Verification> Verify() => verifier.Verify(CallerContext.Current, Key.Model!);

    public Task<RepairResult> Repair(RepairRequest request) => repairer.Repair(CallerContext.Current, Key.Model!, request ?? new());

    public async Task<PolicyVersion[]> GetPolicies()
    {
        var model = await catalog.Get(Key);
        return await database.Read(connection => ModelTable.Policies(connection, model));
    }

    public async Task<ChangeResult> ChangePolicy(Policy policy, string reason)
    {
        CallerContext.Current.RequireAllSites();
        var model = await catalog.Get(Key);
        PolicyRules.Check(policy);
        policy = PolicyRules.Complete(policy, model.Policy.Policy);
        var act = Act.ByCaller(options.Now, Names.CheckText(reason, "reason"));
        if (policy == model.Policy.Policy)
        {
            return await TellSites();
        }

        return model.Policy.Policy.SecondPerson
            ? await ProposalTable.Request(database, model.Subject(), act, proposal => proposal with { Policy = policy })
            : await Store(model, policy, act);
    }

    public async Task<ModeEffect> PreviewMode(SiteMode mode)
    {
        CallerContext.Current.RequireAllSites();
        PolicyRules.CheckMode(mode, null);
        return await ModelTrial.Preview(GrainFactory, await catalog.Get(Key), (await GetDetails()).Sites, mode);
    }

    public async Task<ChangeResult> ChangeMode(ModeChange change)
    {
        CallerContext.Current.RequireAllSites();
        var model = await catalog.Get(Key);
        PolicyRules.CheckMode(change.Mode, change.Revision);
        if (change.Revision is not null)
        {
            throw RevisionGridException.Invalid(
                "revision",
                "Each site numbers its own revisions, so a revision can be chosen only for one site at a time."
            );
        }

        if (change.LaterSites)
        {
            return await Request(new ModeForAll(change.Mode), change.Reason);
        }

        var act = Act.ByCaller(options.Now, Names.CheckText(change.Reason, "reason"));
        if (model.Policy.Policy.SecondPerson)
        {
            return await ProposalTable.Request(database, model.Subject(), act, proposal => proposal with { Mode = change.Mode });
        }

        return await Store(model, change.Mode, act);
    }

    public async Task<ModelVersion[]> GetVersions()
    {
        var details = await GetDetails();
        var versions = (await catalog.Get(Key)).Designs.Versions;
        return [.. versions.Select(version => version with { Sites = details.Sites.Count(site => site.Version == version.Version) })];
    }

    public async Task<ChangeResult> AddVersion(VersionRequest request)
    {
        CallerContext.Current.RequireAllSites();
        var model = await catalog.Get(Key);
        var change = NewVersion.For(model, request ?? throw RevisionGridException.Invalid(null, "The request is null."));
        var result = change is null ? await TellSites() : await Request(model, change, request.Reason);
        return result.Status is ChangeStatus.Applied ? result with { Version = change?.Next.Version ?? model.Version } : result;
    }

    public Task<VersionComparison> PreviewVersion(ModelSpec spec) => Answer(new(), (caller, model, _) => figures.Compare(
                caller,
                model,
                NewVersion.Check(
                    model,
                    new()
                    {
                        Spec = spec,
                        Start = VersionStart.Relearn,
                        Reason = "",
                    }
                )
            ));

    public Task<VersionComparison> CompareVersion(int version) =>
        Answer(new(), (caller, model, _) => figures.Compare(caller, model, NewVersion.Numbered(model, version, "version")));

    public async Task<ChangeResult> RetireUnlisted(string reason)
    {
        CallerContext.Current.RequireAllSites();
        var model = await catalog.Get(Key);
        return await Request(model, RetirementOfUnlisted.For(model), reason);
    }

    public async Task<ChangeResult> AbandonImport(string reason)
    {
        var model = await catalog.Get(Key);
        return await Request(model, Abandonment.For(model), reason);
    }

    public Task<ChangeResult> Archive(string reason) => Request(new Archiving(true), reason);

    public Task<ChangeResult> Unarchive(string reason) => Request(new Archiving(false), reason);

    public async Task<ChangeResult> Delete(string reason)
    {
        var model = await catalog.Get(Key);
        await database.Read(connection => Deletion.Check(connection, model));
        return await changes.Request(model, null, new Deletion(), reason);
    }

    public async Task FinishRemovals()
    {
        await Removals.Finish(GrainFactory, database, Key);
        if (await database.Read(connection => catalog.Find(connection, Key)) is null)
        {
            pooling = null;
        }
    }

    public async Task ApplyPolicy(Policy policy, Act act)
    {
        var model = await catalog.Get(Key);
        await Store(model, PolicyRules.Complete(policy, model.Policy.Policy), act);
    }

    public async Task ApplyMode(SiteMode mode, Act act) => await Store(await catalog.Get(Key), mode, act);

    public async Task Refresh()
    {
        await TellSites();

        // A retired site leaves the totals now, and not when another site next calls.
        await logger.Attempt("Storing a model's totals", Pooling.Store);
    }

    public async Task<Pooled> Exchange(long site, int version, double[]? share, long knownRound)
    {
        var (round, others) = await Pooling.Exchange(site, version, share, knownRound);
        return new(round, definition, version, others);
    }

    /// <summary>Confines the query, has the sites store what they have, and works off the grain's own thread.</summary>
    private async Task<T> Answer<T>(MetricsQuery query, Func<Caller, ModelRecord, MetricsQuery, Task<T>> read)
    {
        var (caller, model) = (CallerContext.Current, await catalog.Get(Key));
        query = query with { Site = caller.Confine(query.Site is null ? null : Names.Check(query.Site, "site")) };
        await GrainFactory.SettleSites(database, model, query.Site, options.Now);
        return await Task.Run(() => read(caller, model, query));
    }

    private async Task<ChangeResult> Request(GovernedChange change, string reason) => await Request(await catalog.Get(Key), change, reason);

    private async Task<ChangeResult> Request(ModelRecord model, GovernedChange change, string reason) =>
        await changes.Request(model, null, change, reason) with
        {
            SitesPending = await SiteTable.CountAwaitingChange(database, model),
        };

    private async Task<ChangeResult> Store(ModelRecord model, Policy policy, Act act)
    {
        await database.Write(connection => ModelTable.ChangePolicy(connection, model, policy, act));
        return await TellSites();
    }

    private async Task<ChangeResult> Store(ModelRecord model, SiteMode mode, Act act)
    {
        await database.Write(connection => ModelTable.ChangeMode(connection, model, mode, act));
        return await TellSites();
    }

    /// <summary>
    /// The change is stored, and binds every site. This only hastens it: sites that it does not reach are woken afterwards.
    /// </summary>
    private async Task<ChangeResult> TellSites()
    {
        var model = await ReadModel();
        using var patience = new CancellationTokenSource(options.ChangePatience, options.Timers);
        var (sites, enough) = (await SiteTable.AwaitingChange(database, model), patience.Token);
        await Task.WhenAny(logger.Attempt("Telling sites of a change", () => GrainFactory.Settle(sites, enough)).WaitAsync(enough));
        return new() { Status = ChangeStatus.Applied, SitesPending = await SiteTable.CountAwaitingChange(database, model) };
    }

    private async Task<ModelRecord> ReadModel()
    {
        var model = await catalog.Get(Key);
        definition = model.Definition;
        pooling?.Follow(model);
        return model;
    }

    // Reading the model again finds a change whose commit was never acknowledged, and one that a rewound database has lost.
    private Task StoreTotals() =>
        pooling is null ? Task.CompletedTask : logger.Attempt("Storing a model's totals", () => Task.WhenAll(ReadModel(), pooling.Store()));
}
