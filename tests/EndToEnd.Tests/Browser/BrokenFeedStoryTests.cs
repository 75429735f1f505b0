using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class BrokenFeedStoryTests(Chromium chromium, SharedSilo silo)
{
    private const string Site = Organisation.OddSite;
    private const int Healthy = 1000;
    private const int Broken = 60;
    private const int PerDay = 20;

    private readonly DateTime start = DateTime.UtcNow.Date.AddDays(-(Healthy + Broken) / PerDay);
    private readonly Random random = new(3);

    [Fact]
    public async Task TheFeedBreaksTheSiteHoldsAndAGovernorSetsTheDaysAsideAndResumes()
    {
        using var hospital = await silo.NewOrganisation();
        await using var visit = await chromium.Visit(silo.Url);
        await Break(hospital);
        await visit.SignIn(await hospital.Key("Governor A", "governor"));

        var cell = visit.Page.Locator(".cell", new() { HasText = "On hold" });
        await Expect(cell).ToContainTextAsync("nothing learned from cases since");
        await visit.Sees("Not known where a site is halted");
        await visit.CheckAccessibility();
        await cell.ClickAsync();
        await Expect(visit.Notice("error")).ToContainTextAsync("On hold: this site's feed looks broken");
        await visit.Tab("Feed health").ClickAsync();
        await Expect(visit.Notice("warning")).ToContainTextAsync("A governor to resume the site");
        await visit.CheckAccessibility();
        var held = await Answer(hospital, "held");
        Assert.Equal("brokenFeed", held.LimitedBy);

        await SetTheDaysAside(visit);
        await visit.OpenDialog("Bring back");
        await Confirm(visit, "Bring the cases back");
        await visit.Sees("None. A governor can set aside");

        await visit.OpenDialog("Resume");
        await visit.Choose("The suspect cases", "Set them aside");
        await Expect(visit.Dialog).ToContainTextAsync("Average revised risk");
        await Confirm(visit, "Resume learning");
        await Expect(visit.Notice("error")).ToHaveCountAsync(0);

        var resumed = await Answer(hospital, "resumed");
        Assert.Null(resumed.LimitedBy);
        Assert.InRange(resumed.Risk, 0.07, 0.14);
        await TheRecordsShowIt(visit, hospital);
    }

    [Fact]
    public async Task UnderTheSecondPersonRuleNobodyIsAskedToResumeBeforeTheCasesAreSetAside()
    {
        // In a new database, the alert and the proposal that the site's page lists together are both number 1.
        await using var fresh = new SharedSilo();
        await fresh.InitializeAsync();
        using var hospital = await fresh.NewOrganisation();
        await using var visit = await chromium.Visit(fresh.Url);
        await Break(hospital);
        await hospital.Call(HttpMethod.Put, "models/sepsis/policy", new { secondPerson = true, reason = "Agreed." });
        await visit.SignIn(await hospital.Key("Governor A", "governor"), Links.Site("sepsis", Site));

        await visit.OpenDialog("Resume");
        await visit.Choose("The suspect cases", "Set them aside");
        await Expect(visit.Dialog).ToContainTextAsync("Average revised risk");
        await Confirm(visit, "Resume learning");

        await Expect(visit.Page.GetByRole(AriaRole.Article, new() { Name = "Proposal 1" })).ToContainTextAsync("Set aside the cases");
        await visit.OpenDialog("Reject");
        Assert.Single((await hospital.Get("proposals"))["items"].AsArray());
        Assert.Equal("brokenFeed", (await Answer(hospital, "held")).LimitedBy);
    }

    [Fact]
    public async Task AHoldIsShownAndChartsAreStillDrawnWhenTheirScriptCannotBeLoaded()
    {
        using var hospital = await silo.NewOrganisation();
        await using var visit = await chromium.Visit(silo.Url);
        await Break(hospital);
        await visit.Page.RouteAsync("**/plotly-interop*", route => route.AbortAsync("aborted"));
        await visit.SignIn(await hospital.Key("Governor A", "governor"), Links.Site("sepsis", Site));

        await Expect(visit.Page.Locator("figure.chart > div > svg").First).ToBeVisibleAsync();
        await Expect(visit.Notice("error")).ToContainTextAsync("On hold: this site's feed looks broken");
    }

    private static async Task Confirm(Visit visit, string button)
    {
        await visit.Field("Reason").FillAsync("The interface sent every outcome as 1.");
        await visit.Button(button).ClickAsync();
        await Expect(visit.Dialog).ToHaveCountAsync(0);
    }

    private static async Task<(double Risk, string LimitedBy)> Answer(Organisation hospital, string id)
    {
        var answer = await hospital.Post(
            "models/sepsis/predictions",
            new
            {
                site = Site,
                id,
                score = 0.1,
            }
        );
        return ((double)answer["risk"], (string)answer["limitedBy"]);
    }

    private static async Task TheRecordsShowIt(Visit visit, Organisation hospital)
    {
        Assert.True((bool)(await hospital.Post("models/sepsis/verify", null))["ok"]);
        await hospital.Get("models/sepsis");
        await visit.Open(Links.Site("sepsis", Site) + "&tab=time");
        await Expect(visit.Page.Locator(".legend").First).ToContainTextAsync("Hold began / Resumed / Set aside from, to");
        Assert.Contains("Cases left out", await visit.Download(visit.Button("Report")));
        await visit.Open(Links.Cases("sepsis", Site, "held"));
        await visit.Sees("The site's feed looked broken");
        await visit.Open(Links.Cases("sepsis", Site, $"c{Healthy + 30}"));
        await visit.Sees("set aside, so not learned");
    }

    private async Task SetTheDaysAside(Visit visit)
    {
        await visit.OpenDialog("Set days aside");
        await visit.Field("Reason").FillAsync("Not yet previewed.");
        await visit.Button("Set aside").ClickAsync();
        await Expect(visit.Dialog).ToContainTextAsync("See the preview first");

        await visit.Field("First day").FillAsync($"{start.AddDays(Healthy / PerDay):yyyy-MM-dd}");
        await visit.Field("Last day").FillAsync($"{start.AddDays(((Healthy + Broken) / PerDay) - 1):yyyy-MM-dd}");
        await visit.Button("Preview").ClickAsync();
        await Expect(visit.Dialog).ToContainTextAsync($"They have {Broken} events");
        await Confirm(visit, "Set aside");
    }

    /// <summary>Simulated cases whose scores are right, and then three days on which every outcome is sent as 1.</summary>
    private async Task Break(Organisation hospital)
    {
        await hospital.Define("sepsis", new { thresholds = (double[])[0.2] });
        foreach (var numbers in Enumerable.Range(0, Healthy + Broken).Chunk(100))
        {
            var cases = numbers.Select(i => (Number: i, Id: $"c{i}", Score: 0.02 + (0.3 * Math.Pow(random.NextDouble(), 2)))).ToList();
            var scores = cases.Select(one => new
            {
                site = Site,
                one.Id,
                one.Score,
                time = start.AddDays((one.Number + 0.5) / PerDay),
            });
            var outcomes = cases.Select(one => new
            {
                site = Site,
                one.Id,
                outcome = one.Number >= Healthy || random.NextDouble() < one.Score ? 1 : 0,
            });
            await hospital.Post("models/sepsis/predictions", scores.ToList());
            await hospital.Post("models/sepsis/outcomes", outcomes.ToList());
        }

        await hospital.Get("models/sepsis");
    }
}
