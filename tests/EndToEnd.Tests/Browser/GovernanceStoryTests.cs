using System.Text.RegularExpressions;
using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed partial class GovernanceStoryTests(Chromium chromium, SharedSilo silo)
{
    private const string Site = Organisation.OddSite;

    [Fact]
    public async Task ABrokenSiteIsRolledBackByTwoPeopleAcrossARestartAndVerifyPasses()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", new { thresholds = (double[])[0.2] });
        await hospital.Send("sepsis", Site, 500);
        await using var first = await chromium.Visit(silo.Url);
        await first.SignIn(await hospital.Key("Governor A", "governor"), "/policy?model=sepsis");
        await RequireASecondPerson(first);

        await first.Link("Alerts").ClickAsync();
        await first.Sees("No open alerts");
        await hospital.Send("sepsis", Site, 400, oddsFactor: 5);
        var alert = first.Page.GetByRole(AriaRole.Article, new() { Name = "Risks too low" });
        await Expect(alert).ToContainTextAsync(Site);
        await first.Sees("chance alone would give");
        await first.CheckAccessibility();

        await alert.GetByRole(AriaRole.Link, new() { Name = "Change mode" }).ClickAsync();
        var revision = await AskForARollback(first);
        await Decide(first, "Approve", "Approve and apply");
        await first.Sees("Nobody approves their own request");
        Assert.Equal("live", await ModeServed(hospital, "before approval"));

        first.Expected = LostConnection();
        await first.Page.RunAndWaitForRequestAsync(silo.Restart, request => request.IsNavigationRequest, new() { Timeout = 90_000 });
        await first.Sees($"Freeze at revision {revision}");

        await using var second = await chromium.Visit(silo.Url);
        await second.SignIn(await hospital.Key("Governor B", "governor"), "/proposals");
        await Decide(second, "Approve", "Approve and apply");
        await first.Sees("Nothing waits for a decision");
        Assert.Equal("frozen", await ModeServed(hospital, "after approval"));

        await second.Open(Links.Site("sepsis", Site));
        await second.Sees($"Clinicians get revision {revision}");
        await Acknowledge(second);
        await second.Open(Links.Cases("sepsis", Site, "after approval"));
        await second.Sees($"at revision {revision}");

        await TheLearnerProposesANewerRevision(second, hospital);
        await TheRecordsShowItAll(second);
    }

    [GeneratedRegex(
        "WebSocket|Cannot send data|Failed to start the (transport|connection)|Connection disconnected|ERR_CONNECTION_(REFUSED|RESET)"
    )]
    private static partial Regex LostConnection();

    private static async Task<string> ModeServed(Organisation hospital, string id) =>
        (string)
            (
                await hospital.Post(
                    "models/sepsis/predictions",
                    new
                    {
                        site = Site,
                        id,
                        score = 0.2,
                    }
                )
            )["mode"];

    private static async Task RequireASecondPerson(Visit visit)
    {
        await visit.OpenDialog("Change policy");
        await visit.Page.GetByLabel("Second-person rule").CheckAsync();
        await visit.Field("Reason").FillAsync("Agreed by the committee.");
        await visit.CheckAccessibility();
        await visit.Button("Apply policy").ClickAsync();
        await visit.Sees("Second-person rule: Off → On");
    }

    private static async Task<string> AskForARollback(Visit visit)
    {
        await visit.Page.GetByRole(AriaRole.Radio, new() { Name = "Roll back" }).CheckAsync();
        var suggested = visit.Notice("info").GetByRole(AriaRole.Link);
        var revision = (await suggested.InnerTextAsync()).Split(' ')[^1];
        await suggested.ClickAsync();
        await Expect(visit.Field("Revision")).ToHaveValueAsync(new Regex($"^Revision {revision} "));
        await visit.Sees("How the latest 900 cases would be answered today");
        await visit.Sees("No longer flagged");
        await visit.Field("Reason").FillAsync("Outcomes were miscoded.");
        await visit.CheckAccessibility();
        await visit.Button("Ask for approval").ClickAsync();
        await Expect(visit.Heading("Proposals")).ToBeVisibleAsync();
        return revision;
    }

    private static async Task Decide(Visit visit, string choice, string confirmation)
    {
        await visit.OpenDialog(choice);
        await Expect(visit.Dialog).ToContainTextAsync(choice == "Approve" ? "Events missed" : "Reason");
        await visit.Field("Reason").FillAsync("I have read the preview.");
        await visit.Button(confirmation).ClickAsync();
    }

    private static async Task Acknowledge(Visit visit)
    {
        var alert = visit.Page.GetByRole(AriaRole.Article, new() { Name = "Risks too low" });
        await visit.OpenDialog(alert.GetByRole(AriaRole.Button, new() { Name = "Acknowledge" }));
        await visit.Field("What was found, and what will be done").FillAsync("=Rolled back <i>today</i>");
        await visit.Button("Acknowledge alert").ClickAsync();
        await Expect(alert).ToHaveCountAsync(0);
        await visit.Open("alerts?show=handled");
        await Expect(alert).ToContainTextAsync("=Rolled back <i>today</i>");
    }

    private static async Task TheLearnerProposesANewerRevision(Visit visit, Organisation hospital)
    {
        await visit.Open("proposals");
        await hospital.Send("sepsis", Site, 200, oddsFactor: 5);
        await visit.Sees("Events expected");
        await visit.CheckAccessibility();
        await Decide(visit, "Reject", "Reject proposal");
        await visit.Sees("Nothing waits for a decision");
        await visit.Tab("Decided").ClickAsync();
        await visit.Sees("Rejected by Governor B");
        await visit.Sees("Approved by Governor B");
    }

    private static async Task TheRecordsShowItAll(Visit visit)
    {
        await visit.Open("audit");
        await visit.Field("Search").FillAsync("rolled back");
        await visit.Field("Search").PressAsync("Enter");
        await Expect(visit.Page.Locator(".audit tbody tr")).ToHaveCountAsync(1);
        var audit = await visit.Download(visit.Link("Export CSV"));
        Assert.Contains(",'=Rolled back <i>today</i>,", Assert.Single(audit.TrimEnd().Split("\r\n")[1..]));

        await visit.Tab("Verify and export").ClickAsync();
        await visit.Sees("Choose a model");
        await visit.Choose("Model", "sepsis");
        await visit.Button("Verify now").ClickAsync();
        await visit.Sees("Everything agrees.");
        await Expect(visit.Page.Locator(".stat", new() { HasText = "Risks recomputed" })).ToContainTextAsync("1,102");
        await visit.CheckAccessibility();
        Assert.Equal(1 + 1102, (await visit.Download(visit.Link("Export all cases"))).TrimEnd().Split("\r\n").Length);
    }
}
