using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

internal static class Governing
{
    public static readonly object Reason = new { reason = "Agreed" };

    public static async Task Apply(this ApiClient api, string path, object? body = null) =>
        Assert.Equal(ChangeStatus.Applied, (await api.Post<ChangeResult>(path, body ?? Reason)).Status);

    /// <summary>Asks for a change under the second-person rule, and returns what has another governor approve it.</summary>
    public static async Task<Func<Task>> Propose(this TestSilo silo, string path, object? body = null)
    {
        var reply = await silo.Admin.Post(path, body ?? Reason);
        Assert.True(reply.Status is HttpStatusCode.Accepted, reply.Text);
        return () => silo.Approve(reply.As<ChangeResult>().Proposal!.Value);
    }

    public static async Task Approve(this TestSilo silo, long proposal)
    {
        var decided = await (await silo.Client(Role.Governor)).Post<Proposal>(
            $"proposals/{proposal}/decision",
            new { approve = true, reason = "Checked" }
        );
        Assert.Equal(ProposalStatus.Approved, decided.Status);
    }

    public static async Task<IReadOnlyList<AuditEntry>> Audited(this ApiClient api, string model, string action) =>
        (await api.Get<Page<AuditEntry>>($"audit?model={model.Split('/')[1]}&search={action}")).Items;

    public static Task<SiteStatus> Settled(this ApiClient api, string model, string site = "north") =>
        Eventually.Get(() => api.Get<SiteStatus>($"{model}/sites/{site}"), status => !status.Relearning);

    public static Task<bool> Holds(this TestSilo silo, string text) => Traces.Hold(silo.Folder, silo.Database, text);
}
