using System.Net;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

public class ProposalTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private static readonly Decision Approve = new() { Approve = true, Reason = "Agreed" };

    private ApiClient Api => silo.Admin;

    [Theory]
    [InlineData("shadow", SiteMode.Live)]
    [InlineData("frozen", SiteMode.Frozen)]
    public async Task LearnerThatClearlyBeatsWhatIsServedRaisesOneProposal(string mode, SiteMode proposed)
    {
        var model = await silo.Model();
        await Api.Put($"{model}/policy", new { newSiteMode = mode, reason = "Start carefully" });
        await Api.Feed(model, SimulatedCases.Make(1, 1000, site: "right"));
        var answers = await Api.Feed(model, SimulatedCases.Make(2, 600, shift: 1.5));

        var proposal = Assert.Single(await Open(model));
        Assert.Equal(("north", proposed), (proposal.Site, proposal.Mode));
        var evidence = proposal.Evidence!;
        Assert.Equal(answers.Take((int)evidence.Cases).Sum(answer => answer.Risk), evidence.ExpectedServed, 1e-9);
        Assert.True((evidence.LogLossServed - evidence.LogLossRevised) * evidence.Cases >= 7);

        Assert.Equal(ProposalStatus.Approved, (await Api.Post<Proposal>($"proposals/{proposal.Id}/decision", Approve)).Status);
        var after = await Api.Post<Prediction>(
            $"{model}/predictions",
            new
            {
                site = "north",
                id = "x",
                score = 0.2,
            }
        );
        Assert.True(after.Mode == proposed && after.Risk > 0.3);
        await Api.AssertVerifies(model);
    }

    [Theory]
    [InlineData("POST", "sites/north/mode", """{"mode": "shadow", "reason": "Doubt"}""")]
    [InlineData("POST", "mode", """{"mode": "shadow", "reason": "Doubt"}""")]
    [InlineData("PUT", "policy", """{"minOutcomes": 500, "reason": "Doubt"}""")]
    public async Task UnderTheSecondPersonRuleNobodyApprovesTheirOwnRequest(string method, string route, string body)
    {
        var (model, first, second) = (await silo.Model(), await silo.Client(Role.Governor), await silo.Client(Role.Governor));
        await Api.Feed(model, SimulatedCases.Make(3, 50, shift: 2));
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });

        var reply = await first.Send(new(method), $"{model}/{route}", body);
        var id = reply.As<ChangeResult>().Proposal;
        Assert.Equal(HttpStatusCode.Accepted, reply.Status);
        Assert.Equal(id, (await first.Send(new(method), $"{model}/{route}", body)).As<ChangeResult>().Proposal);
        (await first.Post($"proposals/{id}/decision", Approve)).AssertRefused(HttpStatusCode.Forbidden, null);
        Assert.NotEqual(
            0.2,
            (
                await Api.Post<Prediction>(
                    $"{model}/predictions",
                    new
                    {
                        site = "north",
                        id = "before",
                        score = 0.2,
                    }
                )
            ).Risk
        );

        var decided = await second.Post<Proposal>($"proposals/{id}/decision", Approve);

        Assert.Equal(
            0.2,
            (
                await Api.Post<Prediction>(
                    $"{model}/predictions",
                    new
                    {
                        site = "north",
                        id = "after",
                        score = 0.2,
                    }
                )
            ).Risk
        );
        Assert.True(decided.Status is ProposalStatus.Approved && decided.DecidedBy != decided.RaisedBy);
        (await Api.Post($"proposals/{id}/decision", Approve with { Approve = false })).AssertRefused(HttpStatusCode.Conflict, "id");
    }

    [Fact]
    public async Task RejectedAndOvertakenProposalsChangeNothing()
    {
        var (model, governor) = (await silo.Model(), await silo.Client(Role.Governor));
        await Api.Feed(model, SimulatedCases.Make(4, 5));
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });
        async Task<long?> Request(string mode) =>
            (await governor.Post<ChangeResult>($"{model}/sites/north/mode", new { mode, reason = "Doubt" })).Proposal;

        await Api.Post<Proposal>($"proposals/{await Request("shadow")}/decision", Approve with { Approve = false });
        Assert.Equal(SiteMode.Live, (await Api.Get<SiteStatus>($"{model}/sites/north")).Mode);
        var (overtaken, approved) = (await Request("shadow"), await Request("frozen"));
        await Api.Post<Proposal>($"proposals/{approved}/decision", Approve);

        (await Api.Post($"proposals/{overtaken}/decision", Approve)).AssertRefused(HttpStatusCode.Conflict, "id");
        Assert.Equal(SiteMode.Frozen, (await Api.Get<SiteStatus>($"{model}/sites/north")).Mode);
        Assert.Equal(
            [ProposalStatus.Approved, ProposalStatus.Superseded, ProposalStatus.Rejected],
            (await Api.Get<Page<Proposal>>($"proposals?model={model.Split('/')[1]}")).Items.Select(proposal => proposal.Status)
        );
    }

    [Fact]
    public async Task ARevisionThatLearnedAFaultyOutcomeCannotBeApproved()
    {
        var (model, cases) = (await silo.Model(), SimulatedCases.Make(2, 600, shift: 1.5));
        await Api.Put($"{model}/policy", new { newSiteMode = "frozen", reason = "Start carefully" });
        await Api.Feed(model, cases);
        var proposal = Assert.Single(await Open(model));

        await Api.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new
            {
                site = "north",
                id = cases[0].Id,
                outcome = 1 - cases[0].Outcome,
                reason = "Coded wrongly",
            }
        );

        (await Api.Post($"proposals/{proposal.Id}/decision", Approve)).AssertRefused(HttpStatusCode.Conflict, "id");

        // An approval that had read the proposal just before is stopped at the site.
        var site = silo
            .Services.GetRequiredService<IGrainFactory>()
            .SiteInternals(GrainKey.Of(TestSilo.Tenant).WithModel(proposal.Model).WithSite("north"));
        var late = await Assert.ThrowsAsync<RevisionGridException>(() =>
            site.ApplyMode(SiteMode.Frozen, proposal.Revision, new("x", "x", DateTime.UtcNow, "Agreed", proposal.Id))
        );
        Assert.Contains("superseded", late.Message);
    }

    [Fact]
    public async Task APolicyChangeThatMissedTheSecondPersonRuleIsRefused()
    {
        var model = await silo.Model();
        var read = await silo.Services.GetRequiredService<ModelCatalog>().Get(GrainKey.Of(TestSilo.Tenant).WithModel(model.Split('/')[1]));
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });

        await Assert.ThrowsAsync<RevisionGridException>(() =>
            silo
                .Services.GetRequiredService<Database>()
                .Write(connection =>
                    ModelTable.ChangePolicy(connection, read, new() { MinOutcomes = 5 }, Act.BySystem(DateTime.UtcNow, "Alone"))
                )
        );

        Assert.True((await Api.Get<PolicyVersion>($"{model}/policy")).Policy.SecondPerson);
    }

    private async Task<IReadOnlyList<Proposal>> Open(string model) =>
        (await Api.Get<Page<Proposal>>($"proposals?open=true&model={model.Split('/')[1]}")).Items;
}
