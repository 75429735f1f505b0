using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

internal sealed class MeetingPacks(
    IFigures figures,
    PresentStates states,
    Readings readings,
    IGrainFactory grains,
    DataOrigin origin,
    GridOptions grid
)
{
    private const int MostListed = 50;

    /// <param name="verify">Whether to verify every model, which reads all their journals.</param>
    public Task<MeetingPack> Make(Caller caller, DateTimeOffset since, bool verify) =>
        Task.Run(() => caller.Act(() => Gather(caller, since, verify)));

    private static async Task<Shortlist<T>> Newest<T>(ListQuery query, Func<ListQuery, Task<Page<T>>> read, Func<T, bool>? wanted = null)
    {
        var (items, total, before) = (new List<T>(), 0, (long?)null);
        do
        {
            var page = await read(query with { Before = before, Limit = Limits.PageItems });
            var found = page.Items.Where(item => wanted?.Invoke(item) != false).ToList();
            items.AddRange(found.Take(MostListed - items.Count));
            (total, before) = (total + found.Count, page.Next);
        } while (before is not null);

        return new(items, total);
    }

    private async Task<MeetingPack> Gather(Caller caller, DateTimeOffset since, bool verify)
    {
        var (tenant, now) = (grains.Tenant(caller.Tenant), grid.Clock.GetUtcNow());
        if (since > now || since < DateTimeOffset.UnixEpoch)
        {
            throw RevisionGridException.Invalid("since", "The date must lie between 1970 and today.");
        }

        List<PackModel> models = [];
        foreach (var listing in (await tenant.GetModels()).OrderBy(listing => listing.Model, NameOrder.Comparer))
        {
            models.Add(await Describe(caller, listing, since, verify));
        }

        var proposals = await Newest(new() { Open = true }, tenant.GetProposals);
        var open = await Newest(new() { Open = true }, tenant.GetAlerts);
        var handled = await Newest(new() { Open = false }, tenant.GetAlerts, alert => alert.AcknowledgedAt >= since);
        return new()
        {
            Tenant = caller.Tenant,
            Site = caller.Site,
            MadeAt = now,
            Since = since,
            Simulated = origin.Simulated,
            Models = models,
            Proposals = new(await WithEffects(caller, await states.Of(caller, proposals.Items)), proposals.Total),
            OpenAlerts = new(await states.Of(caller, open.Items), open.Total),
            HandledAlerts = new(await states.Of(caller, handled.Items), handled.Total),
            Changes = await Newest(new() { From = since }, query => readings.Changes(caller, query)),
        };
    }

    private async Task<List<ProposalCase>> WithEffects(Caller caller, IEnumerable<ProposalCase> cases)
    {
        List<ProposalCase> previewed = [];
        foreach (var waiting in cases)
        {
            previewed.Add(caller.May(Permission.Govern) ? waiting with { Effect = await Effect(caller, waiting.Proposal) } : waiting);
        }

        return previewed;
    }

    private async Task<ModeEffect?> Effect(Caller caller, Proposal proposal)
    {
        try
        {
            return (proposal.Mode, proposal.Site) switch
            {
                (null, _) => null,
                ({ } mode, null) => await grains.Model(caller.Tenant, proposal.Model).PreviewMode(mode),
                ({ } mode, { } site) => (
                    await grains.Site(caller.Tenant, proposal.Model, site).PreviewMode(mode, proposal.Revision)
                ).Effect,
            };
        }
        catch (RevisionGridException refusal) when (refusal.IsRefusal)
        {
            // A site that has stopped must not keep the committee from its pack, which lists that site's alert.
            return null;
        }
    }

    private async Task<PackModel> Describe(Caller caller, ModelListing listing, DateTimeOffset since, bool verify)
    {
        // Asking for the details has the sites store what they have, so the pack is not a round behind.
        var (name, model) = (listing.Model, grains.Model(caller.Tenant, listing.Model));
        var details = await model.GetDetails();
        var month = MonthSummary.MonthOf(since.UtcDateTime);
        var before = await figures.Overview(caller, new(name, null, Period.KeyOf(month - 12), Period.KeyOf(month - 1)));
        return new(
            await figures.Overview(caller, new(name)),
            before.All.Measured > 0 ? before : null,
            await grains.Tenant(caller.Tenant).GetProfile(name),
            details.Policy,
            listing.CreatedAt,
            verify ? await model.Verify() : null
        );
    }
}
