namespace RevisionGrid;

/// <summary>One organisation: its models, keys, alerts, proposals and audit.</summary>
[Alias("RevisionGrid.ITenantGrain")]
public interface ITenantGrain : IGrainWithStringKey
{
    /// <summary>Creates a model. Of an existing model's spec only the thresholds may change here; the rest takes a new version.</summary>
    [Alias("DefineModel"), Requires(Permission.Administer)]
    Task<DefinitionResult> DefineModel(string model, ModelSpec spec);

    [Alias("GetModels"), Requires(Permission.ReadAggregates)]
    Task<ModelListing[]> GetModels();

    [Alias("GetProfile"), Requires(Permission.ReadAggregates)]
    Task<ModelProfile> GetProfile(string model);

    /// <summary>Replaces a model's owner, intended use and outcome definition, and returns them as stored.</summary>
    [Alias("SetProfile"), Requires(Permission.Govern)]
    Task<ModelProfile> SetProfile(string model, ModelProfile profile);

    /// <summary>Each model's and each site's verdict, by the model's name. It wakes no site, so it can be a round behind.</summary>
    [Alias("GetOverview"), Requires(Permission.ReadAggregates)]
    Task<ModelOverview[]> GetOverview();

    [Alias("GetAlerts"), Requires(Permission.ReadAggregates)]
    Task<Page<Alert>> GetAlerts(ListQuery query);

    [Alias("Acknowledge"), Requires(Permission.Govern)]
    Task<Alert> Acknowledge(long alert, string note);

    [Alias("GetProposals"), Requires(Permission.ReadAggregates)]
    Task<Page<Proposal>> GetProposals(ListQuery query);

    /// <summary>Nobody approves their own request.</summary>
    [Alias("Decide"), Requires(Permission.Govern)]
    Task<Proposal> Decide(long proposal, Decision decision);

    [Alias("GetAudit"), Requires(Permission.ReadCases)]
    Task<Page<AuditEntry>> GetAudit(ListQuery query);

    [Alias("CreateKey"), Requires(Permission.Administer)]
    Task<CreatedKey> CreateKey(KeyRequest request);

    [Alias("GetKeys"), Requires(Permission.Administer)]
    Task<ApiKey[]> GetKeys();

    /// <summary>Returns once no silo accepts the key.</summary>
    [Alias("RevokeKey"), Requires(Permission.Administer)]
    Task RevokeKey(string id);

    /// <summary>Posts each new alert to an address on a host that the operator allows.</summary>
    [Alias("CreateWebhook"), Requires(Permission.Administer)]
    Task<CreatedWebhook> CreateWebhook(string url);

    [Alias("GetWebhooks"), Requires(Permission.Administer)]
    Task<Webhook[]> GetWebhooks();

    [Alias("DeleteWebhook"), Requires(Permission.Administer)]
    Task DeleteWebhook(long id);
}
