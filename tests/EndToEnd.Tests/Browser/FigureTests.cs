using System.Text.RegularExpressions;
using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class FigureTests(Chromium chromium, SharedSilo silo)
{
    private const string Odd = Organisation.OddSite;

    private const string ChartsFit = """
        () => [...document.querySelectorAll(".chart [role=img]")].every(box => ["clientWidth", "clientHeight"].every(size => Math.abs(box[size] - box.querySelector(".main-svg")[size]) < 2))
        """;

    private static readonly string[] Wards = ["General", "Surgical", "Rare"];

    private static readonly object Spec = new { variables = new[] { new { name = "ward", levels = Wards } }, thresholds = new[] { 0.2 } };

    [Fact]
    public async Task ACommitteeMemberGoesFromTheGridThroughEveryFigureToTheReport()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", Spec);
        await hospital.Call(HttpMethod.Put, "models/sepsis/policy", new { newSiteMode = "shadow", reason = "On trial." });
        var random = new Random(4);
        await Load(
            hospital,
            [.. Cases("North", 1200, i => random.NextDouble() < Score(i)), .. Cases(Odd, 1200, i => random.NextDouble() < 2 * Score(i))]
        );
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey);

        var rows = visit.Page.Locator("table.grid tbody tr:not(.all)");
        await Expect(rows.Locator("th")).ToHaveTextAsync([Odd, "North"]);
        await Expect(rows.Locator(".standing")).ToHaveTextAsync(["Risks too low", "About right"]);
        await Sound(visit);
        await rows.First.GetByRole(AriaRole.Link).ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync(Odd);
        await visit.Sees("It would have helped");
        foreach (
            var (tab, charts) in new[]
            {
                ("Four periods", 8),
                ("Over time", 4),
                ("Revision", 9),
                ("Subgroups", 0),
                ("Thresholds", 1),
                ("Feed health", 2),
                ("Calibration", 3),
            }
        )
        {
            await OpenTab(visit, tab, charts);
            await (tab is "Revision" or "Subgroups" or "Feed health" or "Calibration" ? Sound(visit) : NoNaN(visit));
        }

        await visit.Button("Use the dark theme").ClickAsync();
        await visit.Page.SetViewportSizeAsync(820, 1100);
        await visit.Page.WaitForFunctionAsync(ChartsFit);
        await visit.Link("sepsis").ClickAsync();
        foreach (var (tab, charts) in new[] { ("Spec and connection", 0), ("Over time", 6), ("Sites", 0) })
        {
            await OpenTab(visit, tab, charts);
            await Sound(visit);
        }

        await visit.Choose("From", "Jul 2025");
        await visit.Sees("Jul 2025 to Dec 2025: 2 sites");
        Assert.Contains("\"<b>A&E / \"\"West\"\"</b>\",Risks too low,Shadow,", await visit.Download(visit.Button("Sites as CSV")));
        var report = await visit.Download(visit.Button("Report"));
        await visit.Page.GotoAsync("about:blank");
        await visit.Page.SetContentAsync(report);
        foreach (var text in new[] { "Jul 2025 to Dec 2025", Odd, "Still open", "Type II", "not a certified medical device" })
        {
            await visit.Sees(text);
        }

        await Sound(visit);
    }

    [Fact]
    public async Task OnAPhoneEveryRedCellAndPlotIsInViewAndAThresholdCanBeChosen()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("falls", Spec);
        await hospital.Define("sepsis", Spec);
        await hospital.Call(HttpMethod.Put, "models/sepsis/policy", new { newSiteMode = "shadow", reason = "On trial." });
        var random = new Random(4);
        await Load(hospital, [.. Cases("North", 600, i => random.NextDouble() < 2 * Score(i)), .. Cases("South", 60, i => i % 5 == 0)]);
        await using var visit = await chromium.Visit(
            silo.Url,
            new()
            {
                ViewportSize = new() { Width = 390, Height = 844 },
            }
        );
        await visit.SignIn(hospital.AdminKey);

        await AssertWideAndInView(visit.Page.Locator(".cell.bad").Last);
        await visit.Open(Links.Model("sepsis"));
        await AssertWideAndInView(visit.Page.Locator(".forest td.plot").Last);
        await OpenTab(visit, "Thresholds");
        var original = visit.Page.Locator("tr", new() { HasText = "Original score" });
        await Expect(original).ToContainTextAsync("20%");
        await visit.Page.GetByRole(AriaRole.Slider).PressAsync("Home");
        await Expect(original).ToContainTextAsync("100.0%");
        await Sound(visit);

        static async Task AssertWideAndInView(ILocator part)
        {
            var box = await part.BoundingBoxAsync();
            Assert.InRange(box.Width, 250, 390 - box.X);
        }
    }

    [Fact]
    public async Task ChartsAreDrawnOnATabOpenedWhileTheirScriptWasStillLoading()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", Spec);
        await Load(hospital, Cases("North", 150, i => i % 5 == 0));
        await using var visit = await chromium.Visit(silo.Url);
        var script = new TaskCompletionSource<IRoute>();
        await visit.Page.RouteAsync("**/plotly-basic-*", route => script.SetResult(route));
        await visit.SignIn(hospital.AdminKey, Links.Site("sepsis", "North"));
        var held = await script.Task;

        await visit.Tab("Feed health").ClickAsync();
        await Expect(visit.Page.Locator(".chart")).ToHaveCountAsync(2);
        await held.ContinueAsync();

        await Expect(visit.Page.Locator(".chart [role=img]:has(.scatterlayer .trace)")).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task TheGridIsSearchedAndPagedFromItsAddressAndFollowsNewCases()
    {
        using var hospital = await silo.NewOrganisation();
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey);
        await visit.Sees("There are no models yet");
        await hospital.Define("sepsis", Spec);
        await visit.Sees("No site has sent a case yet");
        await Load(hospital, [.. Enumerable.Range(1, 25).SelectMany(ward => Cases($"Hôpital {ward}", 2, _ => false))]);
        var names = visit.Page.Locator("table.grid tbody tr:not(.all) th");

        await visit.Choose("Sort by", "Name");
        await Expect(visit.Page).ToHaveURLAsync(new Regex("sort=name"));
        await visit.Button("Next page").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("Hôpital 21");
        await visit.Field("Find a site").PressSequentiallyAsync("hopital 12");
        await Expect(names).ToHaveTextAsync(["Hôpital 12"]);
        await Expect(visit.Page).ToHaveURLAsync(new Regex("q=hopital%2012"));
        await visit.Page.ReloadAsync();
        await Expect(names).ToHaveTextAsync(["Hôpital 12"]);

        await visit.Open($"{Links.Model("sepsis")}&sort=-site&page=2");
        await Expect(visit.Page.Locator("table.figures tbody th").Last).ToHaveTextAsync("Hôpital 1");
        await visit.Open($"{Links.Model("sepsis")}&from=soon");
        await visit.Sees("from must be a month such as 2025-01");
        await visit.Open(Links.Site("sepsis", "Nowhere"));
        await visit.Sees("has no site 'Nowhere'");
    }

    [Fact]
    public async Task DegenerateSitesMonthsAndSubgroupsSayWhyAFigureIsMissing()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", Spec);
        (string Reason, Case[] Cases)[] sites =
        [
            ("There are no events", Cases("No events", 150, _ => false)),
            ("Every case had the event", Cases("Only events", 150, _ => true)),
            ("Fewer than 10 cases", Cases("One row", 1, _ => true)),
            ("Every case has the same risk", [.. Cases("One score", 150, i => i % 5 == 0).Select(one => one with { Score = 0.2 })]),
            ("separates events from non-events perfectly", Cases("Separated", 150, i => Score(i) > 0.2)),
            (
                "separates events from non-events perfectly",
                [.. Cases("Certain and wrong", 150, i => i % 2 == 0).Select(one => one with { Score = 1 - one.Outcome })]
            ),
        ];
        await Load(hospital, [.. sites.SelectMany(site => site.Cases)]);
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Model("sepsis"));
        await Expect(visit.Page.Locator(".forest")).ToContainTextAsync(new Regex(@"Sites, pooled\s*\d"));
        await NoNaN(visit);

        foreach (var (reason, cases) in sites)
        {
            await visit.Link(cases[0].Site).Last.ClickAsync();
            await visit.Sees(reason);
            foreach (var tab in new[] { "Over time", "Subgroups" })
            {
                await NoNaN(visit);
                await OpenTab(visit, tab);
            }

            await Expect(visit.Page.Locator("table.figures tr", new() { HasText = "Rare" }).Last).ToContainTextAsync("<10");
            await NoNaN(visit);
            await visit.Link("sepsis").ClickAsync();
            await Expect(visit.Heading("Sites")).ToBeVisibleAsync();
        }

        await hospital.Post(
            "models/sepsis/predictions",
            new
            {
                site = "One row",
                id = "new",
                score = 0.1,
                time = "2025-12-30T00:00:00Z",
                values = new { ward = "Opened since" },
            }
        );
        await hospital.Get("models/sepsis");
        await visit.Open($"{Links.Site("sepsis", "One row")}&tab=feed");
        await Expect(visit.Page.Locator(".stat", new() { HasText = "Unknown levels" }).Locator(".stat-value")).ToHaveTextAsync("1");
    }

    [Fact]
    public async Task AViewerConfinedToASiteSeesNoOther()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", Spec);
        await Load(hospital, [.. Cases("North", 60, i => i % 5 == 0), .. Cases("South", 90, _ => true)]);
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(await hospital.Key("Viewer A", "viewer", "north"));

        await Expect(visit.Page.Locator("table.grid tbody th")).ToHaveTextAsync(["North"]);
        await visit.Link("sepsis").First.ClickAsync();
        await visit.Sees("60 cases, 60 measured");
        await OpenTab(visit, "Over time");
        Assert.DoesNotContain("South", await visit.Page.ContentAsync() + await visit.Download(visit.Button("Report")));
        await visit.Open(Links.Site("sepsis", "South"));
        await visit.Sees("You do not have access to this");
    }

    private static double Score(int i) => 0.03 + (i * 7 % 31 / 100.0);

    // Simulated cases spread over 2025. Only the first is on the rare ward.
    private static Case[] Cases(string site, int count, Func<int, bool> outcome) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new Case(
                    site,
                    $"{i}",
                    Score(i),
                    new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddDays(360.0 * i / count),
                    new { ward = Wards[i == 0 ? 2 : i % 2] },
                    outcome(i) ? 1 : 0
                )),
        ];

    private static async Task Load(Organisation hospital, Case[] cases)
    {
        await hospital.Post(
            "models/sepsis/imports",
            new
            {
                fingerprint = "simulated",
                offset = 0,
                last = true,
                cases = cases.OrderBy(one => one.Time),
            }
        );
        await hospital.Get("models/sepsis");
    }

    private static async Task OpenTab(Visit visit, string name, int? charts = null)
    {
        var tab = visit.Tab(name);
        await tab.ClickAsync();
        await Expect(tab).ToHaveAttributeAsync("aria-selected", "true");
        await Expect(visit.Page.Locator(".chart [role=img]:not(:has(.scatterlayer .trace))")).ToHaveCountAsync(0);
        if (charts is { } count)
        {
            await Expect(visit.Page.Locator(".chart")).ToHaveCountAsync(count);
        }
    }

    private static async Task NoNaN(Visit visit) =>
        Assert.DoesNotMatch("NaN|Infinity|∞|could not be", await visit.Page.Locator("main").InnerHTMLAsync());

    private static async Task Sound(Visit visit)
    {
        await NoNaN(visit);
        await Expect(visit.Page.Locator("main b")).ToHaveCountAsync(0);
        await visit.CheckAccessibility();
    }

    private sealed record Case(string Site, string Id, double Score, DateTime Time, object Values, int Outcome);
}
