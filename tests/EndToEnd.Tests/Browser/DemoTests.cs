using System.Globalization;
using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using RevisionGrid.Silo.Demo;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(DemoProcess))]
public sealed class DemoTests(DemoProcess demo)
{
    [Fact]
    public async Task TheLinkOpensOnASimulatedNetworkWhoseCasesKeepArriving()
    {
        await using var visit = await demo.Visit();

        Assert.Equal("/", new Uri(visit.Page.Url).PathAndQuery);
        foreach (
            var text in Hospital
                .All.Select(hospital => hospital.Name)
                .Concat(RiskModel.All.Select(model => model.Name))
                .Concat(["Simulated data", "not a certified medical device"])
        )
        {
            await visit.Sees(text);
        }

        var cases = await CountCases();
        await Eventually.Get(CountCases, now => now > cases);
        await visit.Button("What to look for").ClickAsync();
        await visit.Page.Locator("#sights a", new() { HasText = "lab change" }).ClickAsync();
        await Expect(visit.Heading(Hospital.LabChange.Name)).ToBeVisibleAsync();
        await Expect(visit.Page.Locator(".controls")).ToContainTextAsync("Scores have shifted");

        Task<int> CountCases() =>
            visit.Page.EvaluateAsync<int>("async () => (await (await fetch('export/cases?model=Sepsis')).text()).split('\\n').length");
    }

    [Fact]
    public async Task TheLabChangeAlertsNoLaterThanAnyAlarmAndNoSiteHolds()
    {
        await using var visit = await demo.Visit();
        await Expect(visit.Page.Locator("main")).Not.ToContainTextAsync("On hold");
        await visit.Open(Links.Site(RiskModel.Sepsis.Name, Hospital.LabChange.Name));

        var shift = Assert.Single(await Raised("Scores have shifted"));

        var change = DateTime.UtcNow.Date.AddDays(-Ward.LabChangeDaysAgo);
        Assert.InRange(shift, change, change.AddDays(42));

        // Whether the revision adapts before an alarm rings depends on when the sites happened to share.
        Assert.All(await Raised("Risks too low"), alarm => Assert.InRange(alarm, shift, DateTime.MaxValue));

        async Task<IEnumerable<DateTime>> Raised(string alert)
        {
            await visit.Sees("Scores have shifted");
            var texts = await visit.Page.GetByRole(AriaRole.Article, new() { Name = alert }).AllInnerTextsAsync();
            return texts.Select(text => DateTime.Parse(text.Split("Raised ")[1].Split('·', '\n')[0], CultureInfo.InvariantCulture));
        }
    }

    [Fact]
    public async Task AVisitorCanBeBothPeopleOfTheSecondPersonRule()
    {
        await using var visit = await demo.Visit();
        await visit.Open(Links.Proposals(RiskModel.Readmission.Name, Hospital.Right.Name));

        foreach (
            var (person, answer) in new[]
            {
                ("Governor A", "Nobody approves their own request"),
                ("Governor B", "Nothing waits for a decision"),
            }
        )
        {
            await visit.Page.Locator("button.person").ClickAsync();
            await visit.Link($"Continue as {person}").ClickAsync();
            await Expect(visit.Page.Locator("button.person")).ToContainTextAsync(person);
            await visit.OpenDialog("Approve");
            await visit.Field("Reason").FillAsync("Agreed.");
            await visit.Button("Approve and apply").ClickAsync();
            await visit.Sees(answer);
            await visit.Page.ReloadAsync();
        }
    }

    [Fact]
    public async Task TheGovernancePagesAreAccessibleInTheDarkOnAPhone()
    {
        await using var visit = await demo.Visit(
            new()
            {
                ColorScheme = ColorScheme.Dark,
                ViewportSize = new() { Width = 390, Height = 844 },
            }
        );
        var (model, site) = (RiskModel.Mortality.Name, Hospital.Creeping.Name);
        string[] paths =
        [
            Links.Alerts(),
            Links.Proposals(),
            Links.Policy(),
            Links.Mode(model, site, SiteMode.Frozen, 3),
            Links.Audit(),
            Links.Cases(model, site, "2000"),
            Links.Stays(RiskModel.Sepsis.Name, site, "1"),
            Links.Setup,
            Links.Keys,
        ];

        foreach (var path in paths)
        {
            await visit.Open(path);
            await Expect(visit.Page.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
            await visit.CheckAccessibility();
        }

        await Expect(visit.Page.Locator("html")).ToHaveAttributeAsync("data-theme", "dark");
        await visit.Button("Use the light theme").ClickAsync();
        await Expect(visit.Button("Use the dark theme")).ToBeVisibleAsync();
        await visit.Open(Links.Policy(model));
        await Expect(visit.Page.Locator("html")).ToHaveAttributeAsync("data-theme", "light");
    }

    [Fact]
    public async Task AnotherTokenDoesNotSignIn()
    {
        using var client = new HttpClient(new HttpClientHandler { AllowAutoRedirect = false });

        using var response = await client.GetAsync(new Uri(demo.Link.AbsoluteUri + "0"));

        Assert.Equal("/sign-in?problem=Link", response.Headers.Location.OriginalString);
        Assert.False(response.Headers.Contains("Set-Cookie"));
    }
}
