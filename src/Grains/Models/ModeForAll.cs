namespace RevisionGrid.Grains;

/// <summary>One mode for the sites that a model has and for those to come, in one commit, so that no site starts in between.</summary>
internal sealed record ModeForAll(SiteMode Mode) : GovernedChange
{
    public override string Describe() => $"Put every site, and every later one, in {ContractJson.Name(Mode)} mode";

    public override async Task Apply(ChangeTarget target, Act act)
    {
        var (model, policy) = (target.Model, target.Model.Policy.Policy);
        await target.Database.Write(async connection =>
        {
            if (policy.NewSiteMode != Mode)
            {
                await ModelTable.ChangePolicy(connection, model, policy with { NewSiteMode = Mode }, act);
            }

            await ModelTable.ChangeMode(connection, model, Mode, act);
        });
        await target.ModelGrain.Refresh();
    }
}
