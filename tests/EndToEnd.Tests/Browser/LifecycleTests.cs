using Microsoft.Playwright;
using RevisionGrid.Dashboard;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class LifecycleTests(Chromium chromium, SharedSilo silo)
{
    [Fact]
    public async Task AVersionIsComparedAddedAndGoneBackFrom()
    {
        using var hospital = await Hospital();
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.NewVersion("sepsis"));

        await visit.Choose("Scores from the same model?", "Yes: relearn from the stored cases");
        await visit.Field("Outcome window, in days").FillAsync("2");
        await visit.Button("Continue").ClickAsync();
        await visit.Sees("Cases measured");
        await visit.CheckAccessibility();
        await visit.Field("Reason").FillAsync("Reports take two days.");
        await visit.Button("Add the version").ClickAsync();
        await visit.Sees("Relearned:");
        await Change(visit, "Go back", "Go back to version 1");

        await visit.Sees("Went back to version 1");
        await visit.Open(Links.Model("sepsis"));
        await visit.Sees("Version 3");
        Assert.Equal([2, 0], (await hospital.Get("models/sepsis/versions")).AsArray().Skip(1).Select(Window));

        static double Window(System.Text.Json.Nodes.JsonNode version) => (double?)version["spec"]["outcomeWindowDays"] ?? 0;
    }

    [Fact]
    public async Task AMisspeltSiteIsRetiredAndItsNameLeadsToTheRightOne()
    {
        using var hospital = await Hospital();
        await hospital.Send("sepsis", "Nroth", 3);
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Manage("sepsis", "sites"));

        await Change(visit, "Retire a site", "Retire the site", () => visit.Choose("Site", "Nroth"));
        await Change(visit, "Add an alias", "Add the alias", async () =>
        {
            await visit.Field("Cases sent under the name").FillAsync("Nroth");
            await visit.Choose("Go to the site", "North");
        });

        await visit.Sees("goes to");
        await visit.CheckAccessibility();
        Assert.Equal(
            "North",
            (string)
                (
                    await hospital.Post(
                        "models/sepsis/predictions",
                        new
                        {
                            site = "Nroth",
                            id = "new",
                            score = 0.1,
                        }
                    )
                )["site"]
        );
    }

    [Fact]
    public async Task ACaseIsVoidedThenErasedAndTheModelArchivedAndDeleted()
    {
        using var hospital = await Hospital();
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Cases("sepsis", "North", "case-17"));

        await Change(visit, "Void", "Void the case");
        await visit.Button("Restore").WaitForAsync();
        await Change(visit, "Erase the patient", "Erase for good");
        await visit.Sees("One patient's cases, values and outcomes were removed.");
        Assert.DoesNotContain("case-17", await visit.Page.Locator("main").InnerTextAsync(), StringComparison.Ordinal);
        var verified = await hospital.Post("models/sepsis/verify", null);
        Assert.Equal((true, 1), ((bool)verified["ok"], (int)verified["removed"]));

        await visit.Open(Links.Manage("sepsis", "archive"));
        await Change(visit, "Archive", "Archive the model");
        await Change(visit, "Delete", "Delete the model for good", () => visit.Field("Type the model's name").FillAsync("sepsis"));
        Assert.Empty((await hospital.Get("models")).AsArray());
    }

    private static async Task Change(Visit visit, string opener, string order, Func<Task> fill = null)
    {
        await visit.OpenDialog(opener);
        await (fill?.Invoke() ?? Task.CompletedTask);
        await visit.Field("Reason").FillAsync("Agreed at the meeting.");
        await visit.Button(order).ClickAsync();
        await Assertions.Expect(visit.Dialog).ToHaveCountAsync(0);
    }

    private async Task<Organisation> Hospital()
    {
        var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", new { });
        await hospital.Send("sepsis", "North", 200);
        return hospital;
    }
}
