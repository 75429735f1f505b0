using RevisionGrid.Dashboard.Setup;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Web;

internal sealed class DashboardWebhooks(WebhookStore store) : IWebhooks
{
    public IReadOnlyList<string> AllowedHosts => store.AllowedHosts;

    public Task<IReadOnlyList<Webhook>> List(Caller caller) => store.List(caller);

    public Task<CreatedWebhook> Create(Caller caller, string url) => store.Create(caller, url);

    public Task Delete(Caller caller, long id) => store.Delete(caller, id);
}
