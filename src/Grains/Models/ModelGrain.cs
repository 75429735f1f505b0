using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace RevisionGrid.Grains;

/// <summary>Pools the sites' shares, and carries changes to every site. It is reentrant because sites call it while it calls them.</summary>
[Reentrant, GrainType("model")]
internal sealed class ModelGrain(
    Database database,
    ModelCatalog catalog,
    Readings readings,
    IFigureQueries figures,
    Verifier verifier,
    GridOptions options,
    ILogger<ModelGrain> logger
) : Grain, IModelGrain, IModelInternals
{
    private Task<SharePool>? pool;
    private long definition;

    private GrainKey Key => GrainKey.Parse(this.GetPrimaryKeyString());

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(
            StoreTotals,
            new GrainTimerCreationOptions(options.RoundInterval, options.RoundInterval) { Interleave = true }
        );
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => StoreTotals();

    public async Task<ModelSpec> GetSpec() => (await catalog.Get(Key)).Design.Spec;

    public async Task<ModelDetails> GetDetails()
    {
        var (caller, model) = (CallerContext.Current, await catalog.Get(Key));
        await GrainFactory.SettleSites(database, model, caller.Site, options.Now);
        return new()
        {
            Model = model.Name,
            Spec = model.Design.Spec,
            Policy = model.Policy,
            Importing = model.Importing,
            Sites = await readings.Sites(caller, model.Name),
        };
    }

    public Task<ModelMetrics> GetMetrics(MetricsQuery query) => Answer(query, figures.GetMetrics);

    public Task<ModelVerdict> GetVerdict(MetricsQuery query) => Answer(query, figures.GetVerdict);

    public Task<ModelTrend> GetTrend(MetricsQuery query) => Answer(query, figures.GetTrend);

    public Task<Verification> Verify() => verifier.Verify(CallerContext.Current, Key.Model!);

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
        var act = Act.ByCaller(options.Now, Names.CheckText(reason, "reason"));
        if (policy == model.Policy.Policy)
        {
            // A repeat of a call that failed halfway still has to reach the sites.
            await Refresh();
        }
        else if (model.Policy.Policy.SecondPerson)
        {
            return await ProposalTable.Request(database, model.Subject(), act, proposal => proposal with { Policy = policy });
        }
        else
        {
            await Store(model, policy, act);
        }

        return new() { Status = ChangeStatus.Applied };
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

        var act = Act.ByCaller(options.Now, Names.CheckText(change.Reason, "reason"));
        if (model.Policy.Policy.SecondPerson)
        {
            return await ProposalTable.Request(database, model.Subject(), act, proposal => proposal with { Mode = change.Mode });
        }

        await ApplyMode(change.Mode, act);
        return new() { Status = ChangeStatus.Applied };
    }

    public async Task ApplyPolicy(Policy policy, Act act) => await Store(await catalog.Get(Key), policy, act);

    public async Task ApplyMode(SiteMode mode, Act act)
    {
        var model = await catalog.Get(Key);
        await GrainFactory.EachSite(await SiteTable.Keys(database, model), site => site.ApplyMode(mode, null, act));
        await database.Write(async connection =>
        {
            await ProposalTable.Supersede(connection, model.Subject(), act, proposal => proposal.Mode is not null);
            await AuditTable.Append(connection, model.Subject(), act, "mode.changed", $"Every site to {ContractJson.Name(mode)}.");
        });
    }

    public async Task Refresh()
    {
        var model = await catalog.Get(Key);
        definition = Math.Max(definition, model.Definition);
        await GrainFactory.EachSite(await SiteTable.Keys(database, model), site => site.Settle());
    }

    public async Task<Pooled> Exchange(long site, double[]? share, long knownRound)
    {
        var shares = await (pool = pool is null or { IsFaulted: true } ? LoadPool() : pool);
        if (share is not null)
        {
            shares.Put(site, share);
        }

        return new(shares.Round, definition, share is null && knownRound == shares.Round ? null : shares.Others(site));
    }

    /// <summary>Confines the query, has the sites store what they have, and works off the grain's own thread.</summary>
    private async Task<T> Answer<T>(MetricsQuery query, Func<Caller, ModelRecord, MetricsQuery, Task<T>> read)
    {
        var (caller, model) = (CallerContext.Current, await catalog.Get(Key));
        query = query with { Site = caller.Confine(query.Site is null ? null : Names.Check(query.Site, "site")) };
        await GrainFactory.SettleSites(database, model, query.Site, options.Now);
        return await Task.Run(() => read(caller, model, query));
    }

    private async Task Store(ModelRecord model, Policy policy, Act act)
    {
        await database.Write(connection => ModelTable.ChangePolicy(connection, model, policy, act));
        await Refresh();
    }

    private async Task<SharePool> LoadPool()
    {
        var model = await catalog.Get(Key);
        definition = Math.Max(definition, model.Definition);
        return await SharePool.Load(database, model.Id);
    }

    private Task StoreTotals() =>
        pool is { IsCompletedSuccessfully: true } ? logger.Attempt("Storing a model's totals", pool.Result.Store) : Task.CompletedTask;
}
