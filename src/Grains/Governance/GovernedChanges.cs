namespace RevisionGrid.Grains;

/// <summary>Makes a change at once or, under the second-person rule, proposes it.</summary>
internal sealed class GovernedChanges(IGrainFactory grains, Database database, GridOptions options)
{
    /// <summary>Call it from a grain's method, outside a site's queue, after refusing what could never be carried out.</summary>
    /// <param name="model">Freshly read, since its policy decides.</param>
    /// <param name="site">As it is spelt. Null for a change to the whole model, which a key confined to a site may not ask for.</param>
    public async Task<ChangeResult> Request(ModelRecord model, string? site, GovernedChange change, string? reason)
    {
        if (site is null)
        {
            CallerContext.Current.RequireAllSites();
        }

        var act = Act.ByCaller(options.Now, Names.CheckText(reason, "reason"));
        var target = new ChangeTarget(grains, database, model, site);
        if (model.Policy.Policy.SecondPerson)
        {
            var (description, details) = (change.Describe(), Document.Write(change));
            return await ProposalTable.Request(database, target.Subject, act, draft => draft with { Change = description }, details);
        }

        await change.Apply(target, act);
        return new() { Status = ChangeStatus.Applied };
    }

    public async Task CarryOut(ModelRecord model, Proposal proposal, Act act)
    {
        var details = await database.Read(connection => ProposalTable.Details(connection, proposal.Id));
        var change = Document.Read<GovernedChange>(
            details ?? throw ProposalTable.Closed(proposal with { Status = ProposalStatus.Superseded })
        );
        await change.Apply(new(grains, database, model, proposal.Site), act);
    }
}
