using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using RevisionGrid.Dashboard;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class SetupTests(Chromium chromium, SharedSilo silo)
{
    [Fact]
    public async Task AModelIsDescribedTriedOnAnAwkwardExportAndImported()
    {
        // Percentages with decimal commas, dates that could be either way round, and one row with no score.
        var rows = Enumerable
            .Range(0, 600)
            .Select(i =>
                $"\"{(i % 2 == 0 ? "<b>A&E / \"\"West\"\"</b>" : "Hôpital Nord")}\";0{1 + (i % 9)}/0{1 + (i / 100)}/2024;{5 + (i % 40)},5;{(i % 7 < 2 ? "yes" : "no")};{(i % 3 == 0 ? "F" : "m")}"
            );
        var file = Encoding.Latin1.GetBytes(
            $"Ward;Admitted;Model output;Died;Sex\r\n{string.Join("\r\n", rows)}\r\nHôpital Nord;01/01/2024;;no;F\r\n"
        );
        using var hospital = await silo.NewOrganisation();
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Setup);
        await visit.Link("New model").ClickAsync();
        await DescribeTheModel(visit);

        await Upload(visit, "export.csv", file);
        await Replay(visit, "Choose the column that holds the score");
        foreach (var (role, column) in new[] { ("Score", "Model output"), ("Outcome", "Died"), ("Time", "Admitted"), ("Site", "Ward") })
        {
            await visit.Choose(role, column);
        }

        await Replay(visit, "percent");
        await visit.Button("Change the spec").ClickAsync();
        await visit.Choose("Score scale", "Percentages, 0 to 100");
        await visit.Button("Continue").ClickAsync();
        await Replay(visit, "dates");
        await visit.CheckAccessibility();
        await visit.Choose("Dates", "dmy: day first");
        await Replay(visit, "skip invalid");
        await visit.Page.GetByLabel("Skip invalid rows").CheckAsync();
        await Replay(visit, null);

        Assert.Contains("Hôpital Nord", await visit.Download(visit.Button("Skipped rows")));
        Assert.Contains(
            "not a certified medical device",
            await visit.Download(visit.Button("Full report")),
            StringComparison.OrdinalIgnoreCase
        );
        Assert.DoesNotContain("mortality", (await hospital.Get("models")).ToJsonString());
        await visit.CheckAccessibility();
        await visit.Button("Import 600 cases").ClickAsync();
        await visit.Link(Organisation.OddSite).First.ClickAsync();
        await Expect(visit.Heading(Organisation.OddSite)).ToBeVisibleAsync();

        var spec = await hospital.Get("models/mortality/spec");
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse("[0.07, 0.2]"), spec["thresholds"]));
        var site = await hospital.Get("models/mortality/sites/Hôpital Nord");
        Assert.Equal((300, 0), ((int)site["learned"], (int)site["unknownLevels"]));
        Assert.Equal(DateTimeOffset.Parse("2024-06-09T00:00Z", null), (DateTimeOffset)site["lastCase"]);
    }

    [Fact]
    public async Task BadFilesAreRefusedWithTheCauseAndDegenerateOnesGiveFiniteFigures()
    {
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("plain", new { variables = new[] { new { name = "sex", levels = (string[])["f", "m"] } } });
        await hospital.Define("percent", new { scoreScale = "percent" });
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.History("plain"));

        foreach (
            var (name, content, cause) in new[] { ("empty.csv", "", "empty"), ("noise.bin", "\u0001\u0002\u0003\u0004\u0005", "text") }
        )
        {
            await Upload(visit, name, Encoding.UTF8.GetBytes(content));
            await Expect(visit.Notice("error").Filter(new() { HasText = name })).ToContainTextAsync(cause);
        }

        await UploadAndReplay(visit, "header.csv", [], "no cases");
        await UploadAndReplay(visit, "two.csv", ["A,0.2,2,f"], "outcome");
        await NameTheCodes(visit);
        await UploadAndReplay(visit, "one-row.csv", ["A,0.2,1,f"], null);
        await UploadAndReplay(
            visit,
            "degenerate.csv",
            [
                .. Rows(i => $"No events,0.{i + 10},0,f"),
                .. Rows(i => $"Only events,0.{i + 10},1,m"),
                .. Rows(i => $"One score,0.3,{i % 2},unheard of"),
                .. Rows(i => $"Separated,0.{i + 10},{(i < 30 ? 0 : 1)},f"),
                "One row,0.5,1,m",
                "Certain,0,1,f",
                "Certain,1,0,f",
            ],
            null
        );
        await visit.Sees("scoreFloor");
        await visit.Sees("unheard of");

        await visit.Button("Import 243 cases").ClickAsync();
        await Expect(visit.Heading("plain")).ToBeVisibleAsync();
        await visit.Ready();
        await ShowsOnlyFiniteFigures(visit);

        await visit.Open(Links.History("percent"));
        await UploadAndReplay(visit, "small.csv", [.. Rows(i => $"A,0.{i + 10},{i % 2},f")], null);
        await Expect(visit.Notice("warning").First).ToContainTextAsync("percent");

        static IEnumerable<string> Rows(Func<int, string> row) => Enumerable.Range(0, 60).Select(row);
    }

    [Fact]
    public async Task RepeatedScoresGetAWarningUnlessTheSpecHasEpisodes()
    {
        var rows = Enumerable.Range(0, 600).Select(i => $"v{i / 10},0.{10 + (i % 70)},{(i / 10 % 3 == 0 ? 1 : 0)}");
        var file = Encoding.UTF8.GetBytes(string.Join('\n', rows.Prepend("visit,score,outcome")));
        using var hospital = await silo.NewOrganisation();
        await hospital.Define("each", new { });
        await hospital.Define("stays", new { episodes = new { } });
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.History("each"));

        await Upload(visit, "hourly.csv", file);
        await Replay(visit, null);
        await Expect(visit.Notice("warning").First).ToContainTextAsync("set episodes in the model's spec");

        await visit.Open(Links.History("stays"));
        await Upload(visit, "hourly.csv", file);
        await Replay(visit, null);
        await visit.Sees("In 60 episodes, 60 scores can be learned");
        await Expect(visit.Notice("warning")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task AWebhookGoesOnlyToAnAllowedHost()
    {
        using var hospital = await silo.NewOrganisation();
        await using var visit = await chromium.Visit(silo.Url);
        await visit.SignIn(hospital.AdminKey, Links.Webhooks);

        // The provider is this test's own server, and is allowed only under the name 127.0.0.1.
        await visit.Field("Address").FillAsync(silo.Provider.Issuer.Replace("127.0.0.1", "localhost"));
        await visit.Button("Add webhook").ClickAsync();
        await visit.Sees("has not allowed webhooks to localhost");
        await visit.Field("Address").FillAsync($"{silo.Provider.Issuer}/alerts");
        await visit.Button("Add webhook").ClickAsync();
        await visit.Sees("The secret that signs its deliveries");
        await visit.Sees("0 delivered");
        await visit.CheckAccessibility();

        await visit.OpenDialog("Remove");
        await visit.Button("Remove webhook").ClickAsync();
        await visit.Sees("No webhooks");
    }

    private static async Task DescribeTheModel(Visit visit)
    {
        await visit.Field("Model name").FillAsync("mortality");
        await visit.Field("Outcome window, in days").FillAsync("30");
        await visit.Button("Category, such as sex").ClickAsync();
        await visit.Field("Variable name").FillAsync("sex");
        await visit.Field("Levels, one a line").FillAsync("f\nm");
        await visit.Field("Thresholds, in percent").FillAsync("7,20");
        await visit.Page.GetByLabel("Try it on a history file first").CheckAsync();
        await visit.Button("Continue").ClickAsync();
        await visit.Sees("could be read in two ways");
        await visit.CheckAccessibility();
        await visit.Field("Thresholds, in percent").FillAsync("7, 20");
        await visit.Button("Continue").ClickAsync();
    }

    private static async Task NameTheCodes(Visit visit)
    {
        await UploadAndReplay(visit, "coded.csv", ["A,0.2,1,f", "A,0.3,2,m", "A,0.1,9,f"], "set 'missing' to outcome=9");
        await visit.Field("Event").FillAsync("2");
        await visit.Field("Missing").FillAsync("outcome=9");
        await Replay(visit, null);
        await visit.Sees("Read 3 cases");
    }

    private static async Task Upload(Visit visit, string name, byte[] content)
    {
        // The upload adds an input after each file, and hides the ones before.
        var input = visit.Field("History file").Last;
        await Expect(input).ToBeEnabledAsync();

        // Blazor starts listening to a file input one round trip after showing it, and sets this property when it does.
        await visit.Page.WaitForFunctionAsync("input => input._blazorInputFileNextFileId !== undefined", await input.ElementHandleAsync());
        await input.SetInputFilesAsync(
            new FilePayload
            {
                Name = name,
                MimeType = "text/csv",
                Buffer = content,
            }
        );
        await visit.Sees($"Chosen: {name}");
    }

    private static async Task UploadAndReplay(Visit visit, string name, string[] rows, string refusal)
    {
        await Upload(visit, name, Encoding.UTF8.GetBytes(string.Join('\n', ["site,score,outcome,sex", .. rows])));
        await Replay(visit, refusal);
    }

    private static async Task Replay(Visit visit, string refusal)
    {
        await visit.Button("Replay").ClickAsync();
        if (refusal is not null)
        {
            await Expect(visit.Notice("error")).ToContainTextAsync(refusal);
            return;
        }

        await visit.Sees("See what revising would have done");
        await ShowsOnlyFiniteFigures(visit);
    }

    private static async Task ShowsOnlyFiniteFigures(Visit visit) =>
        Assert.DoesNotMatch("NaN|Infinity|∞|could not be (shown|loaded)", await visit.Page.Locator("main").InnerTextAsync());
}
