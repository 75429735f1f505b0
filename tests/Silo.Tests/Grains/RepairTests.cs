using System.Net;
using System.Text.Json;
using RevisionGrid.Silo.Tests.Cli;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>A journal whose chain is broken.</summary>
public class RepairTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr"}""";

    private static readonly List<SimulatedCase> Cases = SimulatedCases.Make(1, 90);

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task OneDamagedSiteStopsNothingElse()
    {
        var model = await Damaged(row: 61, "north");
        var south = SimulatedCases.Make(3, 1, site: "south")[0];

        var refused = await Api.Post($"{model}/predictions", Cases[0].Prediction);
        var batch = (await Api.Post($"{model}/predictions", new[] { Cases[0].Prediction, south.Prediction })).As<JsonElement>();

        refused.AssertRefused(HttpStatusCode.Conflict, "site");
        Assert.Contains("damaged at entry 63", refused.Text);
        Assert.Equal((409, true), (batch[0].GetProperty("status").GetInt32(), batch[1].TryGetProperty("risk", out _)));
        await Api.Post<ChangeResult>($"{model}/mode", new { mode = "shadow", reason = "Doubt" });
        var sites = (await Api.Get<ModelDetails>(model)).Sites;
        Assert.Equal(
            [("The journal is damaged at entry 63.", SiteMode.Live), (null, SiteMode.Shadow)],
            sites.Select(site => (site.Damage, site.Mode))
        );
        foreach (var route in new[] { $"{model}/metrics", $"{model}/verdict", $"{model}/trend", "overview" })
        {
            Assert.Equal(HttpStatusCode.OK, (await Api.Get(route)).Status);
        }

        Assert.Contains((await Api.Get<Page<Alert>>($"alerts?model={model.Split('/')[1]}")).Items, alert =>
            alert is { Kind: AlertKind.JournalDamaged, Site: "north" }
        );

        // The change that it missed is waiting for it.
        await Api.Post<RepairResult>($"{model}/repair", new { site = "North" });
        Assert.Equal(SiteMode.Shadow, (await Api.Post<Prediction>($"{model}/predictions", Cases[^1].Prediction)).Mode);
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task VerifyNamesEverySiteAndRepairResumesEachFromItsLastGoodEntry()
    {
        var model = await Damaged(row: 61, "north", "south");
        using var files = new Workspace();
        string[] server = ["--model", model.Split('/')[1], "--url", silo.Url, "--key", Api.Key!];
        Assert.Equal(["north", "south"], (await Api.Post<Verification>($"{model}/verify")).Problems.Select(problem => problem.Site));

        var printed = (await files.Run(["repair", "--reason", "Bad disk", .. server])).Text;

        const string Lost = "Entries 63 to 182 of the journal were lost, with 60 predictions and 60 outcomes.";
        var audit = (await Api.Get<Page<AuditEntry>>($"audit?model={model.Split('/')[1]}&site=north&search=site.repaired")).Items;
        Assert.All([printed, Assert.Single(audit).Detail], text => Assert.Contains(Lost, text));
        Assert.Equal("Bad disk", audit[0].Reason);
        Assert.Contains("c1-30", printed);
        Assert.Equal(
            [63],
            await silo.Query<long>("select min(sequence) from lost_journal where site = @site", new { site = await silo.SiteId(model) })
        );
        Assert.Equal(60, (await Api.AssertVerifies(model)).Predictions);

        await Api.Feed(model, Cases);
        Assert.Equal(SimulatedCases.Posterior(Spec, Cases), (await Api.Get<SiteStatus>($"{model}/sites/north")).Coefficients);
        Assert.Equal(90, (await Api.Get<ModelMetrics>($"{model}/metrics?site=north")).Served.Cases);
    }

    [Fact]
    public async Task ACaseIsNeverReadFromADamagedRowAndRepairKeepsNoPartOfItsCommit()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases, batch: 30);
        var site = await silo.SiteId(model);
        var secondOfItsCommit = $"(select min(sequence) from journal where site = {site} and sequence > 63)";
        await silo.FlipBit("journal", "entries", $"site = {site} and sequence = {secondOfItsCommit}");

        var cutMonth = await Api.Get($"{model}/metrics?from=2001-01-02&to={silo.Clock.GetUtcNow().AddSeconds(1):s}Z");
        Assert.Contains("site 'north'", cutMonth.Json.GetProperty("detail").GetString());
        (await Api.Post($"{model}/predictions", Cases[50].Prediction)).AssertRefused(HttpStatusCode.Conflict, "site");

        var repair = Assert.Single((await Api.Post<RepairResult>($"{model}/repair", new { })).Repaired);
        Assert.Contains("Entries 63 to 182", repair.Detail);
    }

    [Fact]
    public async Task ASiteWhoseFirstRowIsDamagedStartsAgain()
    {
        var model = await Damaged(row: 1, "north");

        var repair = Assert.Single((await Api.Post<RepairResult>($"{model}/repair", new { })).Repaired);
        await Api.Feed(model, Cases);

        Assert.Equal((182, 90), (repair.LostEntries, repair.IdsToResend.Count));
        Assert.Equal(180, (await Api.AssertVerifies(model)).Predictions);
    }

    [Fact]
    public async Task ACorrectionIsNeverRelearnedFromADamagedRow()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases, batch: 30);
        await silo.FlipBit("journal", "entries", $"site = {await silo.SiteId(model)} and sequence = 33", position: 30);

        await Api.Post(
            $"{model}/corrections",
            new
            {
                site = "north",
                id = Cases[80].Id,
                outcome = (int?)null,
                reason = "Wrong patient",
            }
        );

        (await Api.Get($"{model}/sites/north")).AssertRefused(HttpStatusCode.Conflict, "site");
    }

    [Fact]
    public async Task ARepairThatLosesAPeriodSetAsideSaysSoAndPutsTheSiteInShadow()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases, batch: 30);
        await Api.Post<ChangeResult>(
            $"{model}/sites/north/set-aside",
            new
            {
                from = "2000-01",
                to = "2100-01",
                reason = "Stuck",
            }
        );
        await silo.FlipBit("journal", "entries", $"site = {await silo.SiteId(model)} and sequence = 33", position: 30);

        var repair = Assert.Single((await Api.Post<RepairResult>($"{model}/repair", new { })).Repaired);

        Assert.Contains("Set aside again the cases from 2000-01-01", repair.Detail);
        Assert.Equal(SiteMode.Shadow, (await Api.Post<Prediction>($"{model}/predictions", Cases[^1].Prediction)).Mode);
    }

    [Fact]
    public async Task OnlyAnAdminRepairs() =>
        (await (await silo.Client(Role.Governor)).Post($"{await silo.Model()}/repair", new { })).AssertRefused(
            HttpStatusCode.Forbidden,
            null
        );

    /// <summary>
    /// Two sites of three batches each, of which these have a flipped bit in the first row from that entry, and no snapshot.
    /// </summary>
    private async Task<string> Damaged(int row, params string[] sites)
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases.Concat(SimulatedCases.Make(2, 90, site: "south")), batch: 30);
        await silo.Restart();
        foreach (var name in sites)
        {
            var site = await silo.SiteId(model, name);
            var first = $"(select min(sequence) from journal where site = {site} and sequence >= {row})";
            await silo.FlipBit("journal", "entries", $"site = {site} and sequence = {first}");
            await silo.Execute("delete from grain_state where grain_key like @key", new { key = $"%/{model.Split('/')[1]}/{name}" });
        }

        return model;
    }

    [Theory]
    [InlineData("cases")]
    [InlineData("episodes")]
    public async Task ADamagedEntryNumberInADerivedRowIsNotTakenForLostEntries(string table)
    {
        var model = await silo.Model("""{"episodes": {}}""");
        await Api.Post<Prediction>($"{model}/predictions", """{"site": "north", "id": "a", "episode": "stay", "score": 0.1}""");
        await silo.Execute($"update {table} set sequence = sequence + 68719476736 where site = {await silo.SiteId(model)}");

        var result = await Api.Post<RepairResult>($"{model}/repair", new { });

        Assert.Equal((0, 0), (Assert.Single(result.Repaired).LostEntries, result.Remaining.Count));
        Assert.Equal(1, (await Api.AssertVerifies(model)).Predictions);
    }
}
