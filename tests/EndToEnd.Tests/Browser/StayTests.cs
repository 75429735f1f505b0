using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class StayTests(Chromium chromium, SharedSilo silo)
{
    private const string Site = Organisation.OddSite;

    private readonly DateTime start = DateTime.UtcNow.Date.AddDays(-3);

    [Fact]
    public async Task AStayShowsWhatCountedAndItsEventCanBeWithdrawnAndRestored()
    {
        using var hospital = await Ward(new { horizonHours = 2 });
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Stays("sepsis", Site));

        await visit.Field("Episode").FillAsync("<stay 0>");
        await visit.Button("Look up").ClickAsync();
        await visit.Sees("6 scores, 2 counted.");
        await Expect(visit.Page.Locator(".legend")).ToContainTextAsync("Event");
        await visit.CheckAccessibility();

        foreach (var (verb, counted) in new[] { ("Withdraw", 3), ("Restore", 2) })
        {
            await visit.OpenDialog(verb);
            await visit.Field("Reason").FillAsync("The notes were reviewed.");
            await visit.Button($"{verb} event").ClickAsync();
            await visit.Sees($"6 scores, {counted} counted.");
        }

        await visit.Page.GetByRole(AriaRole.Link, new() { Name = "04:00 UTC" }).ClickAsync();
        await visit.Sees("No: it came at or after the event. It was answered, but is not learned or measured.");
    }

    [Fact]
    public async Task ThePagesAndTheReportGiveTheFiguresByStayAndWarnOfUnmatchedEvents()
    {
        using var hospital = await Ward(new { });
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey);

        foreach (var page in new[] { Links.Model("sepsis"), Links.Site("sepsis", Site) })
        {
            await visit.Open(page + "&tab=thresholds");
            await visit.Sees("40 stays, 20 with an event");
            await visit.Sees("What is learned from first scores is applied to later ones.");
            await Expect(visit.Notice("warning")).ToContainTextAsync("12 events match no case");
            Assert.Contains("40 stays, 20 with an event", await visit.Download(visit.Button("Report")));
        }

        await visit.Tab("Feed health").ClickAsync();
        await Expect(visit.Page.Locator(".stat", new() { HasText = "Uncounted scores" }).Locator(".stat-value")).ToHaveTextAsync("200");
    }

    /// <summary>Forty simulated stays of six hourly scores. Every other one has an event, and twelve more events have no stay.</summary>
    private async Task<Organisation> Ward(object episodes)
    {
        var hospital = await silo.NewOrganisation();
        await hospital.Define(
            "sepsis",
            new
            {
                episodes,
                outcomeWindowDays = 1,
                assumeNoEvent = true,
                thresholds = (double[])[0.3],
            }
        );
        var events = Enumerable
            .Range(0, 32)
            .Select(i => new
            {
                site = Site,
                episode = $"<stay {2 * i}>",
                time = start.AddHours(3.5),
            });
        var scores =
            from hour in Enumerable.Range(0, 6)
            from stay in Enumerable.Range(0, 40)
            select new
            {
                site = Site,
                id = $"{stay}-{hour}",
                episode = $"<stay {stay}>",
                time = start.AddHours(hour),
                score = 0.2 + (0.05 * hour) + (0.001 * stay),
            };
        await hospital.Post("models/sepsis/events", events.ToList());
        await hospital.Post("models/sepsis/predictions", scores.ToList());
        await hospital.Get("models/sepsis");
        return hospital;
    }
}
