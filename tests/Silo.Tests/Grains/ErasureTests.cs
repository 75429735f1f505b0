using System.Net;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

public class ErasureTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr"}""";

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task NothingOfThePatientIsLeftAndTheSiteIsAsIfTheyHadNeverCome()
    {
        const string WithWard = """{"method": "marblr", "variables": [{"name": "ward", "levels": ["a", "b"], "use": "monitor"}]}""";
        var (model, cases) = (await silo.Model(WithWard), SimulatedCases.Make(1, 600, shift: 1));
        cases[205] = cases[205] with
        {
            Id = "MRN-zq771",
            Values = new Dictionary<string, CaseValue> { ["ward"] = "isolation-zq" },
        };
        await Api.Feed(model, cases, batch: 10);
        await Api.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new
            {
                site = "north",
                id = "MRN-zq771",
                outcome = 1 - cases[205].Outcome,
                reason = "MRN-zq771 was miscoded",
            }
        );
        var audit = (await Api.AssertVerifies(model)).AuditHash!;
        Assert.True(await silo.Holds("MRN-zq771") && await silo.Holds("isolation-zq"));
        (await Erase(model, "MRN-zq771", "Asked by MRN-zq771")).AssertRefused(HttpStatusCode.BadRequest, "reason");

        (await Erase(model, "MRN-zq771")).As<ChangeResult>();

        Assert.False(await silo.Holds("zq771") || await silo.Holds("isolation-zq"));
        (await Erase(model, "MRN-zq771")).AssertRefused(HttpStatusCode.NotFound, "id");
        Assert.Equal(SimulatedCases.Posterior(Spec, cases.Except([cases[205]])), (await Api.Settled(model)).Coefficients);
        Assert.Equal(599, (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Cases);

        // The case was learned with the 210th, and the next revision was stored with the 300th.
        var verification = await Api.AssertVerifies(model);
        Assert.Equal((599, 1, 90), (verification.Predictions, verification.Removed, verification.NotRecomputed));
        Assert.Contains(audit, (await Api.Get("audit?limit=1000")).Text);
        Assert.Single(await Api.Audited(model, "patient.erased"));

        await silo.Restart();
        (await Erase(model, "c1-3")).As<ChangeResult>();
        await Api.Feed(model, SimulatedCases.Make(2, 20));
        Assert.Equal(180, (await Api.AssertVerifies(model)).NotRecomputed);
        Assert.Empty((await Api.Post<RepairResult>($"{model}/repair", new { })).Repaired);
    }

    [Fact]
    public async Task AStayGoesWholeWithItsEventsOnceASecondPersonAgrees()
    {
        const string Hourly = """{"episodes": {"horizonHours": 6}, "outcomeWindowDays": 1, "assumeNoEvent": true}""";
        var (model, ward) = (await silo.Model(Hourly), new SimulatedWard(1, 40, silo.Clock.GetUtcNow().AddDays(-9), "north"));
        await Api.Post<EventReceipt[]>($"{model}/events", ward.Events);
        await Api.Post<Prediction[]>($"{model}/predictions", ward.Scores);
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });

        var approve = await silo.Propose(
            $"{model}/erasures",
            new
            {
                site = "north",
                id = "stay33-1",
                reason = "Request 12",
            }
        );
        Assert.DoesNotContain("stay33", (await Api.Get("proposals")).Text);
        Assert.True(await silo.Holds("stay33"));
        await approve();

        Assert.False(await silo.Holds("stay33"));
        var verification = await Api.AssertVerifies(model);
        Assert.Equal(ward.Scores.Count(score => score.Episode == "stay33"), verification.Removed);
    }

    [Fact]
    public async Task RewritingARowOrAnAuditEntryWithoutAnErasureIsFound()
    {
        await using var own = new TestSilo();
        await own.InitializeAsync();
        var model = await own.Model(Spec);
        await own.Admin.Feed(model, SimulatedCases.Make(1, 20));
        await own.Admin.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new
            {
                site = "north",
                id = "c1-3",
                outcome = (int?)null,
                reason = "Wrong",
            }
        );
        var database = (Database)own.Services.GetService(typeof(Database))!;
        var rows = await new SiteJournal(database, await own.SiteId(model), default)
            .Unchecked(0)
            .ToListAsync(TestContext.Current.CancellationToken);
        var forged = JournalRow.Rewritten(rows[1].Sequence, rows[0].Hash, [.. rows[1].Entries().Select(item => item.Entry)], rows[1]);

        await own.Execute("update journal set entries = @Bytes where sequence = @Sequence", new { forged.Bytes, forged.Sequence });
        var entry = Assert.Single(await own.Admin.Audited(model, "outcome.corrected"));
        await database.Write(connection => AuditTable.Rewrite(connection, Names.Fold(TestSilo.Tenant), entry with { Reason = "Right" }));

        var problems = (await own.Admin.Post<Verification>($"{model}/verify")).Problems;
        Assert.Equal(2, problems.Count(problem => problem.Message.Contains("vouches")));
    }

    [Fact]
    public async Task ARepairThatCutsOffAnErasureLeavesThePatientErased()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedCases.Make(4242, 90));
        await Api.Feed(model, cases, batch: 30);
        (await Erase(model, "c4242-29")).As<ChangeResult>();
        var site = await silo.SiteId(model);
        await silo.FlipBit("journal", "entries", $"site = {site} and sequence = 123");

        await Api.Post<RepairResult>($"{model}/repair", new { });

        Assert.False(await silo.Holds("c4242-29"));
        Assert.Equal(59, (await Api.AssertVerifies(model)).Predictions);
        Assert.Equal(SimulatedCases.Posterior(Spec, cases[..60].Except([cases[29]])), (await Api.Settled(model)).Coefficients);
    }

    private Task<Reply> Erase(string model, string id, string reason = "Request 12") =>
        Api.Post(
            $"{model}/erasures",
            new
            {
                site = "north",
                id,
                reason,
            }
        );
}
