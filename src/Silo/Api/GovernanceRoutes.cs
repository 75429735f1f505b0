using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

/// <summary>A whole policy, with the reason for it. A key that is left out takes its default.</summary>
internal sealed record PolicyChange
{
    private static readonly Policy Default = new();

    public required string Reason { get; init; }

    public SiteMode NewSiteMode { get; init; } = Default.NewSiteMode;

    public long MinOutcomes { get; init; }

    public double? MaxLogOddsShift { get; init; }

    public bool ShadowOnHarm { get; init; }

    public bool SecondPerson { get; init; }

    public double QuietAfterDays { get; init; } = Default.QuietAfterDays;

    public double OverdueAfterDays { get; init; } = Default.OverdueAfterDays;

    public bool? HoldOnBrokenFeed { get; init; }

    public IReadOnlyList<string>? AllowedSites { get; init; }

    public int? RetentionDays { get; init; }

    public Policy ToPolicy() =>
        new()
        {
            NewSiteMode = NewSiteMode,
            MinOutcomes = MinOutcomes,
            MaxLogOddsShift = MaxLogOddsShift,
            ShadowOnHarm = ShadowOnHarm,
            SecondPerson = SecondPerson,
            QuietAfterDays = QuietAfterDays,
            OverdueAfterDays = OverdueAfterDays,
            HoldOnBrokenFeed = HoldOnBrokenFeed,
            AllowedSites = AllowedSites,
            RetentionDays = RetentionDays,
        };
}

internal sealed record Acknowledgement
{
    public required string Note { get; init; }
}

internal static class GovernanceRoutes
{
    public static void MapGovernance(this RouteGroupBuilder api)
    {
        api.MapPost("/models/{model}/mode", async (string model, HttpRequest request, IGrainFactory grains) =>
                (await grains.OwnModel(model).ChangeMode(await RequestBody.Read<ModeChange>(request))).ToResult()
            )
            .Changes<ModeChange>()
            .WithSummary("Change the mode of every site that the model has now, and with laterSites of those to come.");

        api.MapPut("/models/{model}/policy", async (string model, HttpRequest request, IGrainFactory grains) =>
            {
                var change = await RequestBody.Read<PolicyChange>(request);
                return (await grains.OwnModel(model).ChangePolicy(change.ToPolicy(), change.Reason)).ToResult();
            })
            .Changes<PolicyChange>()
            .WithSummary(
                "Replace the model's policy. A key that is left out takes its default, "
                    + "but holdOnBrokenFeed, allowedSites and retentionDays stay as they are."
            );

        api.MapGet("/models/{model}/policy", async (string model, IGrainFactory grains) => (await grains.OwnModel(model).GetPolicies())[0])
            .Needs(Permission.ReadAggregates)
            .WithSummary("The policy in force.");

        api.MapGet("/models/{model}/policies", (string model, IGrainFactory grains) => grains.OwnModel(model).GetPolicies())
            .Needs(Permission.ReadAggregates)
            .WithSummary("Every version of the policy, newest first.");

        api.MapGet("/alerts", (HttpRequest request, IGrainFactory grains) => grains.OwnTenant().GetAlerts(new QueryValues(request).List()))
            .Needs(Permission.ReadAggregates)
            .Filters([.. QueryValues.Listed, "open"])
            .WithSummary("Alerts, newest first.");

        api.MapPost("/alerts/{id:long}/acknowledge", async (long id, HttpRequest request, IGrainFactory grains) =>
                await grains.OwnTenant().Acknowledge(id, (await RequestBody.Read<Acknowledgement>(request)).Note)
            )
            .Needs(Permission.Govern)
            .Takes<Acknowledgement>()
            .WithSummary("Close an alert with a note.");

        api.MapGet("/proposals", (HttpRequest request, IGrainFactory grains) =>
                grains.OwnTenant().GetProposals(new QueryValues(request).List())
            )
            .Needs(Permission.ReadAggregates)
            .Filters([.. QueryValues.Listed, "open"])
            .WithSummary("Proposals, newest first.");

        api.MapPost("/proposals/{id:long}/decision", async (long id, HttpRequest request, IGrainFactory grains) =>
                await grains.OwnTenant().Decide(id, await RequestBody.Read<Decision>(request))
            )
            .Needs(Permission.Govern)
            .Takes<Decision>()
            .WithSummary("Approve or reject a proposal. Nobody approves their own.");
    }

    public static RouteHandlerBuilder Changes<T>(this RouteHandlerBuilder route, Permission permission = Permission.Govern) =>
        route.Needs(permission).Takes<T>().Produces<ChangeResult>().Produces<ChangeResult>(StatusCodes.Status202Accepted);

    /// <summary>202 tells a change that waits for a second person from one that was made.</summary>
    public static IResult ToResult(this ChangeResult change) =>
        change.Status is ChangeStatus.Proposed ? Results.Accepted(value: change) : Results.Ok(change);
}
