using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class SignInTests(Chromium chromium, SharedSilo silo)
{
    [Fact]
    public async Task OnlyAPersonsKeySignsInAndSigningOutClosesEveryTab()
    {
        using var hospital = await silo.NewOrganisation();
        await using var visit = await chromium.Visit(silo.Url);
        await visit.Page.GotoAsync("/alerts?show=handled");
        await visit.CheckAccessibility();
        foreach (
            var (key, answer) in new[]
            {
                (hospital.AdminKey + "x", "That key is not known"),
                (await hospital.Key("Feed", "service"), "That is a service key"),
                (hospital.AdminKey, "No acknowledged alerts"),
            }
        )
        {
            await visit.Field("Key").FillAsync(key);
            await visit.Button("Sign in").ClickAsync();
            await visit.Sees(answer);
        }

        var otherTab = await visit.Page.Context.NewPageAsync();
        await otherTab.GotoAsync("/proposals");
        await Expect(otherTab.Locator("h1")).ToHaveTextAsync("Proposals");
        await visit.Page.Locator("button.person").ClickAsync();
        await visit.Button("Sign out").ClickAsync();

        await visit.Sees("You have signed out.");
        await Expect(otherTab.Locator("h1")).ToHaveTextAsync("Sign in");
        Assert.DoesNotContain(hospital.AdminKey, silo.Log);
    }

    [Fact]
    public async Task AKeyMadeOnThePageWorksUntilItIsRevokedAndThenLosesItsPage()
    {
        using var hospital = await silo.NewOrganisation();
        await using var admin = await chromium.Visit(silo.Url);
        await admin.SignIn(hospital.AdminKey, Links.Keys);
        await admin.Field("Who holds it").FillAsync("Quality officer");
        await admin.Button("Create key").ClickAsync();
        await using var viewer = await chromium.Visit(silo.Url);
        await viewer.SignIn(await admin.Page.Locator(".secret code").InnerTextAsync(), "/alerts");
        await viewer.Sees("No open alerts");
        await admin.CheckAccessibility();

        await admin.Page.GetByRole(AriaRole.Article, new() { Name = "Quality officer" }).GetByRole(AriaRole.Button).ClickAsync();
        await admin.Button("Revoke for good").ClickAsync();

        await viewer.Sees("Your sign-in has ended");
        await viewer.Page.GotoAsync("/alerts");
        await Expect(viewer.Heading("Sign in")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task TenantRoleAndSiteHoldInsideAnOpenPage()
    {
        using var other = await silo.NewOrganisation();
        await other.Define("theirs", new { });
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", new { });
        await hospital.Send("sepsis", "North", 300, oddsFactor: 6);
        await hospital.Send("sepsis", "Elsewhere", 300, oddsFactor: 6);
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(await hospital.Key("Ward viewer", "viewer", "north"));
        await visit.Page.EvaluateAsync("window.neverReloaded = true");

        (string Path, string Answer)[] attempts =
        [
            (Links.Site("sepsis", "Elsewhere"), "confined to the site"),
            (Links.Model("theirs"), "Not found"),
            (Links.Alerts("sepsis", "Elsewhere"), "confined to the site"),
            (Links.Cases("sepsis", "North", "case-1"), "role may not"),
            (Links.Audit(), "role may not"),
            (Links.Mode("sepsis", "North"), "role may not"),
            (Links.Keys, "role may not"),
            (Links.NewModel, "role may not"),
            (Links.Webhooks, "role may not"),
        ];
        foreach (var (path, answer) in attempts)
        {
            await visit.Page.EvaluateAsync("path => Blazor.navigateTo(path)", Links.Alerts());
            await visit.Sees("Risks too low");
            await Expect(visit.Page.Locator("main")).Not.ToContainTextAsync("Elsewhere");
            await Expect(visit.Button("Acknowledge")).ToHaveCountAsync(0);
            await visit.Page.EvaluateAsync("path => Blazor.navigateTo(path)", path);
            await visit.Sees(answer);
        }

        Assert.True(await visit.Page.EvaluateAsync<bool>("window.neverReloaded"));
    }

    [Fact]
    public async Task TheProvidersClaimsGiveTheTenantRoleAndSite()
    {
        using var hospital = await silo.NewOrganisation("Claimed trust");
        await hospital.Define("sepsis", new { });
        await hospital.Send("sepsis", "North", 20);
        await hospital.Send("sepsis", "South", 20);
        await using var visit = await LogIn(
            new()
            {
                ["name"] = "Governor A",
                ["org"] = "claimed TRUST",
                ["roles"] = (string[])["revisiongrid.viewer", "revisiongrid.governor"],
                ["site"] = "North",
            },
            Links.Mode("sepsis", "North", SiteMode.Shadow)
        );

        await visit.Field("Reason").FillAsync("Signed in through the provider.");
        await visit.Button("Go to shadow").ClickAsync();
        await visit.Sees("Clinicians get the original score");
        Assert.Equal("Governor A (someone)", (string)(await hospital.Get("audit?search=mode.changed"))["items"][0]["actor"]);
        await visit.Open(Links.Mode("sepsis", "South"));
        await visit.Sees("confined to the site 'North'");
    }

    [Fact]
    public async Task AnAccountWithNoRoleIsRefused()
    {
        await using var visit = await LogIn(new() { ["org"] = "Claimed trust", ["roles"] = "admin" });

        await visit.Sees("Your account has no role");
        await StaysSignedOut(visit);
    }

    [Fact]
    public async Task ATokenWithTheWrongSignatureIsRefused()
    {
        await using var visit = await LogIn(new() { ["org"] = "Claimed trust", ["roles"] = "revisiongrid.admin" }, signedWrongly: true);

        await visit.Sees("did not complete");
        await StaysSignedOut(visit);
    }

    private static async Task StaysSignedOut(Visit visit)
    {
        await visit.Page.GotoAsync("/");
        await Expect(visit.Heading("Sign in")).ToBeVisibleAsync();
    }

    private async Task<Visit> LogIn(Dictionary<string, object> claims, string path = "/", bool signedWrongly = false)
    {
        var visit = await chromium.Visit(silo.Url, null, new Uri(silo.Provider.Issuer));
        (silo.Provider.Accounts["someone"], silo.Provider.SignsWrongly) = (claims, signedWrongly);
        await visit.Page.GotoAsync(path);
        await visit.Button("Continue with your organisation's account").ClickAsync();
        await visit.Page.GetByLabel("Account").FillAsync("someone");
        await visit.Button("Log in").ClickAsync();
        return visit;
    }
}
