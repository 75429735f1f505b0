using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class JoiningAndLeavingTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr"}""";

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task AJoiningHospitalsHistoryGoesIntoALiveModelWhichGoesOnServing()
    {
        var (model, history) = (await silo.Model(Spec), SimulatedCases.Make(2, 200, shift: 1, "west"));
        await Api.Feed(model, SimulatedCases.Make(1, 150));
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });
        (await Import(model, history, reason: null)).AssertRefused(HttpStatusCode.Conflict, "reason");
        (await Import(model, SimulatedCases.Make(3, 9))).AssertRefused(HttpStatusCode.Conflict, "site");

        Assert.Contains("waits for a second person", (await Import(model, history[..100], last: false)).Text);
        await silo.Approve((await Api.Get<Page<Proposal>>($"proposals?open=true&model={model.Split('/')[1]}")).Items.Single().Id);
        (await Import(model, history[..100], last: false)).As<ImportProgress>();
        await Api.Feed(model, SimulatedCases.Make(4, 10));
        Assert.True((await Import(model, history[100..], offset: 100)).As<ImportProgress>().Done);

        Assert.Equal(SimulatedCases.Posterior(Spec, history), (await Api.Settled(model, "west")).Coefficients);
        Assert.True((await Api.Get<CaseDetails>($"{model}/sites/west/cases/c2-0")).Imported);
        Assert.Equal(360, (await Api.AssertVerifies(model)).Predictions);
    }

    [Fact]
    public async Task AnAbandonedImportLeavesOnlyTheTrialPredictionsAndAnotherCanFollow()
    {
        var (model, trial, history) = (await silo.Model(Spec), SimulatedCases.Make(1, 3), SimulatedCases.Make(5, 80, shift: 1));
        var answers = await Api.Feed(model, trial);
        (
            await Import(model, [.. SimulatedCases.Make(2, 50), .. SimulatedCases.Make(777, 50, site: "west")], last: false)
        ).As<ImportProgress>();
        Assert.True(await silo.Holds("c777-4"));

        await Api.Apply($"{model}/imports/abandon");

        var details = await Api.Get<ModelDetails>(model);
        Assert.Equal((false, "north", 3), (details.Importing, details.Sites.Single().Site, details.Sites[0].Cases));
        Assert.Equal(answers, await Api.Feed(model, trial));
        Assert.Empty(await silo.Query<string>("select id from cases where id like 'c777-%'"));
        await Api.AssertVerifies(model);

        Assert.True((await Import(model, history, fingerprint: "second")).As<ImportProgress>().Done);
        Assert.Equal(SimulatedCases.Posterior(Spec, [.. trial, .. history]), (await Api.Settled(model)).Coefficients);
        Assert.Empty((await Api.Get<Page<Alert>>($"alerts?model={model.Split('/')[1]}")).Items);
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task OnlyAnArchivedOrEmptyModelIsDeletedAndItsNameStartsAfresh()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedCases.Make(888, 60));
        var answers = await Api.Post<Prediction[]>($"{model}/predictions", cases.Select(item => item.Prediction));
        (await Delete(model)).AssertRefused(HttpStatusCode.Conflict, "model");
        Assert.Equal(HttpStatusCode.OK, (await Api.Send(HttpMethod.Delete, $"{await silo.Model()}?reason=Mistyped")).Status);

        await Api.Apply($"{model}/archive");

        Assert.Equal(answers, await Api.Feed(model, cases));
        foreach (var site in new[] { "north", "west" })
        {
            (
                await Api.Post(
                    $"{model}/predictions",
                    new
                    {
                        site,
                        id = "new",
                        score = 0.1,
                    }
                )
            ).AssertRefused(HttpStatusCode.Conflict, "model");
        }

        Assert.DoesNotContain(await Api.Get<ModelOverview[]>("overview"), listed => model == $"models/{listed.Model}");
        await Api.Apply($"{model}/unarchive");
        await Api.Feed(model, SimulatedCases.Make(2, 1));
        await Api.Apply($"{model}/archive");

        Assert.Equal(HttpStatusCode.OK, (await Delete(model)).Status);

        (await Api.Post($"{model}/predictions", cases[0].Prediction)).AssertRefused(HttpStatusCode.NotFound, "model");
        Assert.Equal([0], await silo.Query<long>("select count(*) from journal where site not in (select id from sites)"));
        Assert.Equal("With 61 cases.", Assert.Single(await Api.Audited(model, "model.deleted")).Detail);
        const string Other = """{"method": "blr", "variables": [{"name": "age", "center": 60, "scale": 9}]}""";
        Assert.Equal(HttpStatusCode.Created, (await Api.Put(model, Other)).Status);
        await Api.Feed(model, cases[..5]);
        Assert.Equal(5, (await Api.AssertVerifies(model)).Predictions);
    }

    private Task<Reply> Delete(string model) => Api.Send(HttpMethod.Delete, model, Governing.Reason);

    private Task<Reply> Import(
        string model,
        IEnumerable<SimulatedCase> history,
        bool last = true,
        int offset = 0,
        string? reason = "Joining",
        string fingerprint = "first"
    ) =>
        Api.Post(
            $"{model}/imports",
            new
            {
                fingerprint,
                offset,
                last,
                reason,
                cases = history.Select(item => new
                {
                    item.Site,
                    item.Id,
                    item.Score,
                    item.Outcome,
                }),
            }
        );
}
