using System.Text.RegularExpressions;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class KeyboardTests(Chromium chromium, SharedSilo silo)
{
    [Fact]
    public async Task ATabOpensFromTheKeyboardAndTheBackButtonReturns()
    {
        using var hospital = await silo.NewOrganisation();
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Alerts());

        await visit.Tab("Open").PressAsync("ArrowRight");
        await Expect(visit.Tab("Acknowledged")).ToBeFocusedAsync();
        await visit.Page.Keyboard.PressAsync("Enter");
        await visit.Sees("No acknowledged alerts");
        await Expect(visit.Page).ToHaveURLAsync(new Regex("show=handled"));

        await visit.Page.GoBackAsync();
        await visit.Sees("No open alerts");
        await Expect(visit.Tab("Open")).ToHaveAttributeAsync("aria-selected", "true");
    }

    [Fact]
    public async Task ADialogTakesTheFocusAndEscapeGivesItBack()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("sepsis", new { thresholds = (double[])[0.2] });
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Setup);
        var (opener, field) = (visit.Button("Change thresholds"), visit.Field("Thresholds, in percent"));

        await opener.PressAsync("Enter");
        await Expect(field).ToBeFocusedAsync();
        await field.FillAsync("<b>5</b>");
        await field.PressAsync("Enter");
        await Expect(visit.Notice("error")).ToContainTextAsync("'<b>5</b>' is not a percentage");
        await visit.CheckAccessibility();
        await field.PressAsync("Escape");
        await Expect(visit.Dialog).ToHaveCountAsync(0);
        await Expect(opener).ToBeFocusedAsync();

        await opener.PressAsync("Enter");
        await Expect(field).ToBeFocusedAsync();
        await Expect(field).ToHaveValueAsync("20%");
        await field.FillAsync("30");
        await field.PressAsync("Enter");
        await visit.Sees("Thresholds 30%");
        await Expect(visit.Dialog).ToHaveCountAsync(0);
    }
}
