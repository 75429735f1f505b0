namespace RevisionGrid.Dashboard.Setup;

internal interface IWebhooks
{
    /// <summary>Set by the operator, not by an admin.</summary>
    IReadOnlyList<string> AllowedHosts { get; }

    Task<IReadOnlyList<Webhook>> List(Caller caller);

    Task<CreatedWebhook> Create(Caller caller, string url);

    Task Delete(Caller caller, long id);
}
