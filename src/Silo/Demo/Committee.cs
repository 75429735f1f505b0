namespace RevisionGrid.Silo.Demo;

/// <summary>What the simulated network's admin and governors did, through the same grain calls as the dashboard.</summary>
internal sealed class Committee(IGrainFactory grains, Caller admin, Caller governorA, Caller governorB)
{
    private static readonly Policy Trial = new() { NewSiteMode = SiteMode.Shadow };
    private static readonly Hospital[] StillOnTrial = [Hospital.Miscalibrated, Hospital.Creeping, Hospital.NewlyJoined];

    private ITenantGrain Tenant => grains.Tenant(admin.Tenant);

    public async Task Deploy()
    {
        foreach (var model in RiskModel.All)
        {
            await admin.Act(() => Tenant.DefineModel(model.Name, model.Spec));
        }

        await SetPolicy(RiskModel.Readmission, Trial, "Watch the revision at each site before clinicians see it.");
        await SetPolicy(
            RiskModel.Mortality,
            new()
            {
                MinOutcomes = 200,
                MaxLogOddsShift = 1.5,
                ShadowOnHarm = true,
            },
            "Bounds agreed at deployment."
        );
    }

    /// <summary>Ends the trial of the readmission revision at most sites, and deals with the alerts so far.</summary>
    public async Task Review()
    {
        var waiting = await governorB.Act(() => Tenant.GetProposals(new() { Open = true }));
        foreach (var hospital in Hospital.All.Except(StillOnTrial))
        {
            await (
                waiting.Items.FirstOrDefault(proposal => proposal.Site == hospital.Name && proposal.Model == RiskModel.Readmission.Name)
                    is { } proposal
                    ? governorB.Act(() =>
                        Tenant.Decide(
                            proposal.Id,
                            new() { Approve = true, Reason = "The evidence is clear, and the site's clinical lead agrees." }
                        )
                    )
                    : (Task)ChangeMode(hospital, SiteMode.Live, "The trial in shadow showed no harm.")
            );
        }

        await SetPolicy(
            RiskModel.Readmission,
            Trial with
            {
                SecondPerson = true,
            },
            "Discharge planning now relies on this model, so changes need two governors."
        );
        foreach (var alert in (await governorB.Act(() => Tenant.GetAlerts(new() { Open = true }))).Items)
        {
            await governorB.Act(() =>
                Tenant.Acknowledge(alert.Id, "Reviewed with the site. No fault was found in the feed; we will look again next quarter.")
            );
        }
    }

    /// <summary>Leaves a request for the visitor to decide as the second person.</summary>
    public Task Request() =>
        ChangeMode(
            Hospital.Right,
            SiteMode.Frozen,
            "The patient record system is replaced next week. Hold the revision still until the new feed has been checked."
        );

    private Task<ChangeResult> SetPolicy(RiskModel model, Policy policy, string reason) =>
        governorA.Act(() => grains.Model(admin.Tenant, model.Name).ChangePolicy(policy, reason));

    private Task<ChangeResult> ChangeMode(Hospital hospital, SiteMode mode, string reason) =>
        governorA.Act(() =>
            grains.Site(admin.Tenant, RiskModel.Readmission.Name, hospital.Name).ChangeMode(new() { Mode = mode, Reason = reason })
        );
}
