using System.Text;
using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class StartFromFileTests(Chromium chromium, SharedSilo silo)
{
    [Fact]
    public async Task AnExportBecomesAModelInShadowWithOnlyTheWindowTyped()
    {
        var rows = Enumerable
            .Range(0, 300)
            .Select(i => $"North,2024-03-{1 + (i % 28):00},{2 + (i % 40)}.5,{(i % 5 == 0 ? 1 : 0)},{50 + (i % 41)},{"fmm"[i % 3]}");
        var export = Encoding.UTF8.GetBytes(string.Join('\n', ["Hospital,Admit date,Risk,Died,Age,Sex", .. rows]));
        using var hospital = await silo.NewOrganisation();
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.NewModel);

        var drop = visit.Field("Export to start from");
        await visit.Page.WaitForFunctionAsync("input => input._blazorInputFileNextFileId !== undefined", await drop.ElementHandleAsync());
        await drop.SetInputFilesAsync(
            new FilePayload
            {
                Name = "stroke.csv",
                MimeType = "text/csv",
                Buffer = export,
            }
        );
        await Expect(visit.Field("Model name")).ToHaveValueAsync("stroke");
        await visit.Button("Continue").ClickAsync();
        await Expect(visit.Field("Outcome window, in days")).ToBeFocusedAsync();
        await visit.CheckAccessibility();
        await visit.Field("Outcome window, in days").FillAsync("14");
        await visit.Button("Continue").ClickAsync();
        await visit.Button("Replay").ClickAsync();
        await visit.Button("Import 300 cases").ClickAsync();
        await visit.Sees("its new sites are in shadow mode");

        var model = await hospital.Get("models/stroke");
        Assert.Equal(("percent", 14), ((string)model["spec"]["scoreScale"], (int)model["spec"]["outcomeWindowDays"]));
        Assert.Equal(["monitor", "monitor"], model["spec"]["variables"].AsArray().Select(variable => (string)variable["use"]));
        Assert.Equal(("North", "shadow"), ((string)model["sites"][0]["site"], (string)model["sites"][0]["mode"]));
    }
}
