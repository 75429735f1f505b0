using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class ControlTests(Chromium chromium, SharedSilo silo)
{
    [Fact]
    public async Task EverySiteGoesToShadowAtOnceAndACaseShowsWhatItWasServed()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", new { });
        await hospital.Send("sepsis", "North", 40, oddsFactor: 4);
        await hospital.Send("sepsis", "South", 40);
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Model("sepsis"));

        await visit.Link("Change every site's mode").ClickAsync();
        await visit.Page.GetByRole(AriaRole.Radio, new() { Name = "Shadow" }).CheckAsync();
        await visit.Field("Reason").FillAsync("   ");
        await visit.Button("Go to shadow").ClickAsync();
        await visit.Sees("reason is required");
        await visit.Field("Reason").FillAsync("Pending review.");
        await visit.Button("Go to shadow").ClickAsync();
        await Expect(visit.Page.Locator(".controls .mode-count")).ToHaveTextAsync("Shadow 2 sites");

        await hospital.Post(
            "models/sepsis/predictions",
            new
            {
                site = "North",
                id = "a/b?c",
                score = 0.123,
            }
        );
        await visit.Open(Links.Cases("sepsis", "North"));
        await visit.Field("Case id").FillAsync("a/b?c");
        await visit.Button("Look up").ClickAsync();
        await Expect(visit.Page.GetByRole(AriaRole.Row, new() { Name = "The site's mode" })).ToContainTextAsync("12.3%");
        await visit.Field("Case id").FillAsync("nobody");
        await visit.Button("Look up").ClickAsync();
        await visit.Sees("No prediction with this id");
        await Expect(visit.Page.Locator(".stats")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task AWithdrawnOutcomeIsUnlearned()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", new { });
        await hospital.Send("sepsis", "North", 40);
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Cases("sepsis", "North", "case-7"));

        await visit.OpenDialog("Correct the outcome");
        await visit.Choose("The right outcome", "Not known: withdraw it");
        await visit.Field("Reason").FillAsync("Recorded for the wrong patient.");
        await visit.CheckAccessibility();
        await visit.Button("Save correction").ClickAsync();

        await visit.Sees("corrected; withdrawn");
        Assert.Equal(39, (int)(await hospital.Get("models/sepsis/sites/North"))["learned"]);
    }

    [Fact]
    public async Task ADialogClosesWhenSomebodyElseDealsWithItsSubject()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Key("Feed", "service");
        await using var first = await chromium.Visit(silo.Url);
        await using var second = await chromium.Visit(silo.Url);
        foreach (var visit in new[] { first, second })
        {
            await visit.SignIn(hospital.AdminKey, Links.Keys);
            await visit.OpenDialog(visit.Page.GetByRole(AriaRole.Article, new() { Name = "Feed" }).GetByRole(AriaRole.Button));
        }

        await second.Button("Revoke for good").ClickAsync();

        await Expect(first.Dialog).ToHaveCountAsync(0);
        await first.Sees("Revoked");
    }

    [Fact]
    public async Task ADecimalCommaIsRefusedAndNotDropped()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", new { });
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Policy("sepsis"));
        await visit.OpenDialog("Change policy");
        var limit = visit.Field("Furthest move from the original");

        await limit.FillAsync("0,7");
        await visit.Field("Outcomes before revising").FillAsync("50");
        await visit.Field("Reason").FillAsync("A bound.");
        await visit.Sees("with no comma");
        await visit.Button("Apply policy").ClickAsync();
        await Expect(limit).ToBeFocusedAsync();
        await Expect(limit).ToHaveValueAsync("0,7");
        await limit.FillAsync("0.7");
        await limit.PressAsync("Enter");

        await visit.Sees("sepsis: version 1");
        var policy = (await hospital.Get("models/sepsis/policy"))["policy"];
        Assert.Equal((0.7, 50), ((double)policy["maxLogOddsShift"], (int)policy["minOutcomes"]));
    }

    [Fact]
    public async Task APolicyEditedMeanwhileIsNotOverwritten()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", new { });
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Policy("sepsis"));
        await visit.OpenDialog("Change policy");
        await visit.Field("Outcomes before revising").FillAsync("50");
        await visit.Field("Reason").FillAsync("Mine.");

        await hospital.Call(HttpMethod.Put, "models/sepsis/policy", new { maxLogOddsShift = 0.7, reason = "Theirs." });
        await visit.Button("Apply policy").ClickAsync();

        await visit.Sees("changed this policy while you were editing it");
        Assert.Equal(0.7, (double)(await hospital.Get("models/sepsis/policy"))["policy"]["maxLogOddsShift"]);
    }
}
