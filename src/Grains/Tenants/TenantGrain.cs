using Dapper;
using Orleans.Concurrency;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>One organisation. Reads interleave; definitions and decisions take turns, so that two cannot act on the same state.</summary>
[Reentrant, GrainType("tenant")]
internal sealed class TenantGrain(
    Database database,
    ModelCatalog catalog,
    GovernedChanges changes,
    KeyStore keys,
    WebhookStore webhooks,
    IFigureQueries figures,
    GridOptions options
) : Grain, ITenantGrain, IDisposable
{
    private readonly SemaphoreSlim turn = new(1);

    private GrainKey Key => GrainKey.Parse(this.GetPrimaryKeyString());

    public Task<DefinitionResult> DefineModel(string model, ModelSpec spec) =>
        InTurn(async () =>
        {
            var (key, act) = (Key.WithModel(model), Act.ByCaller(options.Now, null));
            if (key.Model is "." or "..")
            {
                throw RevisionGridException.Invalid("model", "A model cannot be named '.' or '..', which a URL reads as part of its path.");
            }

            var wanted = new RevisionModel(spec ?? throw RevisionGridException.Invalid("spec", "spec is required.")).Spec;
            if (await database.Read(connection => catalog.Find(connection, key)) is not { } existing)
            {
                // A model that is being deleted keeps its name until its last row has gone.
                await GrainFactory.GetGrain<IModelInternals>(key.ToString()).FinishRemovals();
                await database.Write(connection => ModelTable.Insert(connection, key, model.Trim(), wanted, act));
                return DefinitionResult.Created;
            }

            var current = existing.Design.Spec;
            if (SpecJson.Write(current) == SpecJson.Write(wanted))
            {
                return DefinitionResult.Unchanged;
            }

            if (SpecJson.Write(current with { Thresholds = wanted.Thresholds }) != SpecJson.Write(wanted))
            {
                throw RevisionGridException.Conflict(
                    "spec",
                    $"The model '{existing.Name}' exists with a different spec, of which only thresholds can change here. "
                        + $"For any other change, add a version: POST /api/v1/models/{Uri.EscapeDataString(existing.Name)}/versions."
                );
            }

            await database.Write(connection => ModelTable.ChangeThresholds(connection, existing, wanted, act));
            await GrainFactory.GetGrain<IModelInternals>(key.ToString()).Refresh();
            return DefinitionResult.ThresholdsChanged;
        });

    public async Task<ModelListing[]> GetModels()
    {
        var (tenant, site) = (Key.Tenant, CallerContext.Current.Site is { } confined ? Names.Fold(confined) : null);
        var rows = await database.Read(connection =>
            connection.QueryAsync<(string Name, string Spec, long Created, int Sites, long? Archived)>(
                """
                select name, spec, created_at,
                    (select count(*) from sites where model = models.id and retired_at is null and (@site is null or site_key = @site)),
                    archived_at
                from models where tenant = @tenant and deleted_at is null order by model_key
                """,
                new { tenant, site }
            )
        );
        return
        [
            .. rows.Select(row => new ModelListing
            {
                Model = row.Name,
                Method = SpecJson.Parse(row.Spec).Method,
                Sites = row.Sites,
                CreatedAt = Ticks.Offset(row.Created),
                Archived = row.Archived is not null,
            }),
        ];
    }

    public Task<ModelProfile> GetProfile(string model)
    {
        var key = Key.WithModel(model);
        return database.Read(async connection => await ProfileTable.Get(connection, await catalog.Get(connection, key)));
    }

    public Task<ModelProfile> SetProfile(string model, ModelProfile profile) =>
        InTurn(async () =>
        {
            CallerContext.Current.RequireAllSites();
            var (wanted, act) = (ProfileTable.Check(profile), Act.ByCaller(options.Now, null));
            var record = await catalog.Get(Key.WithModel(model));
            await database.Write(connection => ProfileTable.Set(connection, record, wanted, act));
            return wanted;
        });

    public Task<ModelOverview[]> GetOverview() => figures.GetOverview(CallerContext.Current);

    public Task<Page<Alert>> GetAlerts(ListQuery query) => AlertTable.List(database, CallerContext.Current, query);

    public Task<Alert> Acknowledge(long alert, string note)
    {
        var (caller, act) = (CallerContext.Current, Act.ByCaller(options.Now, Names.CheckText(note, "note")));
        return database.Write(connection => AlertTable.Acknowledge(connection, caller, alert, act));
    }

    public Task<Page<Proposal>> GetProposals(ListQuery query) => ProposalTable.List(database, CallerContext.Current, query);

    public Task<Proposal> Decide(long proposal, Decision decision) =>
        InTurn(async () =>
        {
            var (caller, tenant) = (CallerContext.Current, Key.Tenant);
            var (found, requester) = await database.Read(connection => ProposalTable.Get(connection, tenant, proposal));
            if (found.Site is null)
            {
                caller.RequireAllSites();
            }

            caller.Confine(found.Site);
            var act = Act.ByCaller(options.Now, Names.CheckText(decision?.Reason, "reason"));
            var status = decision!.Approve ? ProposalStatus.Approved : ProposalStatus.Rejected;
            if (found.Status is not ProposalStatus.Open)
            {
                return found.Status == status && found.DecidedBy == act.By ? found : throw ProposalTable.Closed(found);
            }

            if (decision.Approve)
            {
                // Carried out before it is closed: after a crash between the two it is still open, and approving it again is harmless.
                await CarryOut(
                    found,
                    requester == caller.Id
                        ? throw new RevisionGridException(
                            ErrorKind.Forbidden,
                            null,
                            "Nobody approves their own request. Another governor has to."
                        )
                        : act with
                        {
                            Proposal = proposal,
                            Reason = $"{found.Reason} (Proposal {proposal}, raised by {found.RaisedBy}. Approved: {act.Reason})",
                        }
                );
            }

            await database.Write(connection => ProposalTable.Close(connection, tenant, found, status, act));
            return (await database.Read(connection => ProposalTable.Get(connection, tenant, proposal))).Proposal;
        });

    public Task<Page<AuditEntry>> GetAudit(ListQuery query) => AuditTable.List(database, CallerContext.Current, query);

    public Task<CreatedKey> CreateKey(KeyRequest request) => keys.Create(Key.Tenant, request, CallerContext.Current.Name);

    public Task<ApiKey[]> GetKeys() => keys.List(Key.Tenant);

    public Task RevokeKey(string id) => keys.Revoke(Key.Tenant, id, CallerContext.Current.Name);

    public Task<CreatedWebhook> CreateWebhook(string url) => webhooks.Create(CallerContext.Current, url);

    public async Task<Webhook[]> GetWebhooks() => [.. await webhooks.List(CallerContext.Current)];

    public Task DeleteWebhook(long id) => webhooks.Delete(CallerContext.Current, id);

    public void Dispose() => turn.Dispose();

    private async Task CarryOut(Proposal proposal, Act act)
    {
        var key = Key.WithModel(proposal.Model);
        var model = GrainFactory.GetGrain<IModelInternals>(key.ToString());
        var carriedOut = proposal switch
        {
            { Change: not null } => changes.CarryOut(await catalog.Get(key), proposal, act),
            { Policy: { } policy } => model.ApplyPolicy(policy, act),
            { Site: { } site, Action: { } action } => GrainFactory.SiteInternals(key.WithSite(site)).ApplyAction(action, act),
            { Site: { } site } => GrainFactory
                .SiteInternals(key.WithSite(site))
                .ApplyMode(proposal.Mode.GetValueOrDefault(), proposal.Revision, act),
            _ => model.ApplyMode(proposal.Mode.GetValueOrDefault(), act),
        };
        await carriedOut;
    }

    private async Task<T> InTurn<T>(Func<Task<T>> work)
    {
        await turn.WaitAsync();
        try
        {
            return await work();
        }
        finally
        {
            turn.Release();
        }
    }
}
