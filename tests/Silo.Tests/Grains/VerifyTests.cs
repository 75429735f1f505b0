using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

public class VerifyTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Target = "c1-70";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task NamesTheEntryWhoseRiskWasAlteredEvenIfTheHashesWereRedone(bool rehash)
    {
        var (model, site) = await Prepare();
        var sequence = (await silo.Admin.Get<CaseDetails>($"{model}/sites/north/cases/{Target}")).Sequence;
        var hash = JournalRow.FirstHash(GrainKey.Of(TestSilo.Tenant).WithModel(model.Split('/')[1]).WithSite("north"));
        foreach (
            var stored in await silo.Query<(long Sequence, byte[] Hash, byte[] Bytes)>(
                "select sequence, hash, entries from journal where site = @site order by sequence",
                new { site }
            )
        )
        {
            var old = new JournalRow(stored.Sequence, stored.Hash, stored.Bytes);
            var entries = old.Entries()
                .Select(item => item.Entry is Predicted { Case: { Id: Target } served } ? new Predicted(Lowered(served)) : item.Entry);
            var row = JournalRow.Of(stored.Sequence, hash, [.. entries], old.EndsCommit);
            hash = rehash ? row.Hash : stored.Hash;
            await silo.Execute(
                "update journal set entries = @Bytes, hash = @hash where site = @site and sequence = @Sequence",
                new
                {
                    row.Bytes,
                    hash,
                    site,
                    row.Sequence,
                }
            );
        }

        var problem = await Problem(model);

        Assert.Equal(("north", sequence, Target), (problem.Site, problem.Sequence, problem.Id));
        Assert.Contains("risk recorded as served", problem.Message);
    }

    [Theory]
    [InlineData("entry")]
    [InlineData("outcome")]
    [InlineData("no outcome")]
    [InlineData("later outcome")]
    public async Task NamesACaseWhoseRowWasAltered(string change)
    {
        var (model, site) = await Prepare();
        var key = GrainKey.Of(TestSilo.Tenant).WithModel(model.Split('/')[1]).WithSite("north");
        var cases = new CaseIndex(new(silo.Services.GetRequiredService<Database>(), site, key), new(new()));
        var stored = Assert.Single(await cases.Find([Target]));
        var altered = change switch
        {
            "entry" => stored with { Served = stored.Served with { Sequence = stored.Served.Sequence + 1 } },
            "outcome" => stored with { Outcome = stored.Outcome with { Event = !stored.Outcome.Event } },
            "no outcome" => stored with { Outcome = default },
            _ => stored with { Outcome = stored.Outcome with { Event = !stored.Outcome.Event, Sequence = 1_000_000 } },
        };
        await silo.Execute(
            "update cases set record = @record, sequence = @Sequence where site = @site and id = @Target",
            new
            {
                record = FiledOutcome.ToBytes(altered),
                altered.Served.Sequence,
                site,
                Target,
            }
        );

        Assert.Equal(Target, (await Problem(model)).Id);
    }

    [Theory]
    [InlineData(
        "delete from journal where site = @site and sequence = (select min(sequence) from journal where site = @site and sequence > 100)",
        "jumps"
    )]
    [InlineData("delete from journal where site = @site and sequence > 200", "ends at entry")]
    [InlineData("update journal set hash = @junk where site = @site and sequence > 100", "hash chain breaks")]
    [InlineData("update journal set entries = @junk where site = @site and sequence > 100", "cannot be read")]
    [InlineData("delete from cases where site = @site and id = 'c1-70'", "row is missing")]
    [InlineData(
        "update revisions set learner = (select learner from revisions where site = @site and revision = 1) where site = @site",
        "stored revision 2"
    )]
    [InlineData("update cases set time = time + 1 where site = @site and id = 'c1-70'", "filed under")]
    [InlineData("update cases set due = 5 where site = @site and id = 'c1-70'", "filed under")]
    [InlineData(
        "update policies set document = replace(document, '\"shadowOnHarm\":false', '\"shadowOnHarm\":true') "
            + "where model = (select model from sites where id = @site)",
        "stored policy"
    )]
    [InlineData("update sites set model = -id where id = @site", "sites are not all")]
    public async Task FindsRowsThatWereRemovedOrDamaged(string sql, string expected)
    {
        var (model, site) = await Prepare();

        Assert.True(await silo.Execute(sql, new { site, junk = new byte[] { 1, 9, 1, 200, 3 } }) > 0);

        Assert.Contains(expected, (await Problem(model)).Message);
    }

    [Theory]
    [InlineData("update audit set reason = 'Something else' where tenant = @tenant and id = 3", 3)]
    [InlineData("delete from audit where tenant = @tenant and id = 2", 2)]
    [InlineData("delete from audit where tenant = @tenant and id = 3", 3)]
    [InlineData("update audit set model_key = 'other' where tenant = @tenant and id = 3", 3)]
    [InlineData(
        "insert into audit (tenant, id, time, actor, action, detail, hash, search) values (@tenant, 0, 0, 'x', 'mode.changed', '', '', '')",
        4
    )]
    public async Task NamesTheAuditEntryThatWasAltered(string sql, long sequence)
    {
        var tenant = Guid.NewGuid().ToString();
        var admin = await silo.Client(Role.Admin, tenant: tenant);
        await admin.Put("models/m", "{}");
        await admin.Put("models/m/policy", new { minOutcomes = 5, reason = "Caution" });
        Assert.Equal(3, (await admin.AssertVerifies("models/m")).AuditEntries);

        await silo.Execute(sql, new { tenant });

        var verification = await admin.Post<Verification>("models/m/verify");
        Assert.Equal((false, null, sequence), (verification.Ok, verification.Problem!.Site, verification.Problem.Sequence));
    }

    [Fact]
    public async Task PassesWhileTheSiteIsBeingWrittenTo()
    {
        var (model, _) = await Prepare();
        var feeding = silo.Admin.Feed(model, SimulatedCases.Make(2, 600), batch: 5);
        do
        {
            await silo.Admin.AssertVerifies(model);
        } while (!feeding.IsCompleted);
        await feeding;
    }

    [Fact]
    public async Task PassesWhenAnOutcomeIsCorrectedHalfwayThrough()
    {
        var (model, _) = await Prepare();
        var (database, sightings) = ((FaultyDatabase)silo.Services.GetRequiredService<Database>(), 0);

        // The case is looked up for its prediction's entry, and then for its outcome's.
        database.BeforeFind = ids =>
            ids.Contains(Target) && ++sightings == 2
                ? silo.Admin.Post<OutcomeReceipt>(
                    $"{model}/corrections",
                    new CorrectionRequest
                    {
                        Site = "north",
                        Id = Target,
                        Outcome = null,
                        Reason = "Not known",
                    }
                )
                : Task.CompletedTask;
        await silo.Admin.AssertVerifies(model);
        database.BeforeFind = null;

        Assert.Equal(3, sightings);
    }

    private static ServedCase Lowered(ServedCase served) =>
        served with
        {
            Answer = served.Answer with { Risk = served.Answer.Risk - 1e-6 },
        };

    private async Task<(string Model, long Site)> Prepare()
    {
        var model = await silo.Model();
        await silo.Admin.Feed(model, SimulatedCases.Make(1, 150));
        Assert.Equal(150, (await silo.Admin.AssertVerifies(model)).Predictions);
        return (model, await silo.SiteId(model));
    }

    private async Task<Disagreement> Problem(string model)
    {
        var verification = await silo.Admin.Post<Verification>($"{model}/verify");
        Assert.False(verification.Ok);
        return verification.Problem!;
    }
}
