using System.Net;
using System.Text.Json;

namespace RevisionGrid.Silo.Tests.Cli;

/// <summary>The odd histories of <see cref="DegenerateReplayTests"/>, through the routes for predictions, outcomes and metrics.</summary>
public sealed class DegenerateApiTests(TestSilo silo) : RemoteTest(silo)
{
    public static TheoryData<string> Kinds => [.. Degenerate.Kinds.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task AnOddSiteMonthOrSubgroupSpoilsNoPooledFigure(string kind)
    {
        _ = await Silo.Admin.Put(Route, Degenerate.Spec);
        var file = Work.Write("cases.csv", Degenerate.File(kind, withOrdinarySites: true));

        Assert.All(Workspace.Csv((await Remote("predict", file)).Text), row => Assert.InRange(Number(row["risk"]), 1e-9, 1 - 1e-9));
        _ = (await Remote("outcomes", file)).Text;

        foreach (var filter in (string[])["site=odd", "from=2024-02-01&to=2024-03-01", "subgroup=group%3Db"])
        {
            // The API withholds every figure of a subgroup so small that it could describe one patient.
            var undefined =
                kind == "one row" && filter.StartsWith("subgroup", StringComparison.Ordinal)
                    ? Degenerate.Figures
                    : Degenerate.Kinds[kind].Undefined;
            Degenerate.AssertFigures((await Metrics(filter)).GetProperty("original"), undefined);
        }

        var all = await Metrics("");
        Assert.All((string[])["original", "revised", "served"], series => Degenerate.AssertPooled(all.GetProperty(series)));
    }

    [Fact]
    public async Task SmallPercentagesAreNotTakenForProbabilities()
    {
        _ = await Silo.Admin.Put(Route, """{"scoreScale": "percent"}""");

        var run = await Remote("predict", Work.Write("cases.csv", "id,site,score\na,West,0.5"));

        Assert.Equal("0.005", Workspace.Csv(run.Text)[0]["original"]);
        Assert.Contains("no risk is above 1%", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ANewLevelIsServedAndCounted()
    {
        _ = await Silo.Admin.Put(Route, Degenerate.Spec);

        var risks = Workspace.Csv(
            (await Remote("predict", Work.Write("cases.csv", "id,site,score,group\nx,West,0.2,c\ny,West,0.2,"))).Text
        );

        Assert.Equal(risks[1]["risk"], risks[0]["risk"]);
        Assert.True(await Silo.Admin.Get<SiteStatus>($"{Route}/sites/West") is { UnknownLevels: 1, MissingValues: 1 });
        Assert.Equal("c", (await Silo.Admin.Get<CaseDetails>($"{Route}/sites/West/cases/x")).Values["group"].Text);
    }

    [Theory]
    [InlineData("predictions")]
    [InlineData("outcomes")]
    public async Task AnEmptyBatchChangesNothing(string route)
    {
        _ = await Silo.Admin.Put(Route, "{}");

        Assert.Empty(await Silo.Admin.Post<JsonElement[]>($"{Route}/{route}", "[]"));
        Assert.Equal(HttpStatusCode.BadRequest, (await Silo.Admin.Post($"{Route}/{route}", "")).Status);
        Degenerate.AssertFigures((await Metrics("")).GetProperty("served"), Degenerate.Figures);
    }

    private Task<JsonElement> Metrics(string filter) => Silo.Admin.Get<JsonElement>($"{Route}/metrics?{filter}");
}
