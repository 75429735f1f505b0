using System.Text;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Dashboard.Setup;

namespace RevisionGrid.Silo.Tests.Web;

public sealed class UploadTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Cases = "site,score,outcome\nNorth,0.2,1\nSouth,0.3,0\n";

    private static readonly Caller Admin = new()
    {
        Tenant = TestSilo.Tenant,
        Id = "admin",
        Name = "Admin",
        Role = Role.Admin,
    };

    [Theory]
    [InlineData(SiteMode.Shadow)]
    [InlineData(SiteMode.Live)]
    public async Task EverySiteStartsInTheChosenModeAndSoDoesALaterOne(SiteMode mode)
    {
        var model = await silo.Model();

        await Import(model, mode);

        Assert.Equal([mode, mode], (await silo.Admin.Get<ModelDetails>(model)).Sites.Select(site => site.Mode));
        Assert.Equal(
            mode,
            (
                await silo.Admin.Post<Prediction>(
                    $"{model}/predictions",
                    new
                    {
                        site = "East",
                        id = "1",
                        score = 0.2,
                    }
                )
            ).Mode
        );
    }

    [Fact]
    public async Task AModeThatNeedsASecondPersonImportsNothing()
    {
        var model = await silo.Model();
        (await silo.Admin.Put($"{model}/policy", new { secondPerson = true, reason = "Two people." })).As<ChangeResult>();

        var refusal = await Assert.ThrowsAsync<RevisionGridException>(() => Import(model, SiteMode.Shadow));

        Assert.Contains("second person", refusal.Message);
        Assert.Empty((await silo.Admin.Get<ModelDetails>(model)).Sites);
    }

    [Fact]
    public async Task ARerunCannotClaimAModeThatTheSitesAreNotIn()
    {
        var model = await silo.Model();
        await Import(model, SiteMode.Live);

        var refusal = await Assert.ThrowsAsync<RevisionGridException>(() => Import(model, SiteMode.Shadow));

        Assert.Equal("mode", refusal.Field);
        Assert.Equal(0, (await silo.Admin.Get<ModelDetails>(model)).Policy.Version);
    }

    [Fact]
    public async Task HourlyScoresTakeTheirOutcomesFromASecondFile()
    {
        const string Spec = """{"episodes": {"horizonHours": 6}, "outcomeWindowDays": 1, "assumeNoEvent": true}""";
        var scores = Enumerable.Range(0, 30 * 12).Select(i => $"S{i / 12},2024-01-{1 + (i / 12):00} {i % 12:00}:00,0.1");
        var onsets = Enumerable.Range(0, 12).Select(stay => $"S{stay},2024-01-{1 + stay:00} 11:30");
        var cases = await Choose(string.Join('\n', ["stay,time,score", .. scores]), ("episode", "stay"), ("outcome", ""));
        var events = await Choose(
            string.Join('\n', ["csn,onset", .. onsets, "S99,2024-01-01 10:00"]),
            ("episode", "csn"),
            ("time", "onset")
        );
        using var first = cases.Upload;
        using var second = events.Upload;

        var replayed = await cases.Upload.Replay("m", SpecJson.Parse(Spec), cases.Choices, events, CancellationToken.None);

        // Two scores of each stay count, but the last stay is still within its window when the file ends.
        Assert.Equal((58, 12), (replayed.Report.Overview.All.Measured, replayed.Report.Overview.All.Events));
        Assert.Contains(replayed.Warnings, warning => warning.Contains("S99", StringComparison.Ordinal));
    }

    private async Task Import(string model, SiteMode mode)
    {
        var (name, file) = (model["models/".Length..], await Choose(Cases));
        using var upload = file.Upload;
        var replayed = await upload.Replay(name, new(), file.Choices, null, CancellationToken.None);
        await replayed.Import(Admin, name, mode, null, _ => { });
    }

    private async Task<ChosenFile> Choose(string text, params (string Role, string Column)[] matches)
    {
        using var content = new MemoryStream(Encoding.UTF8.GetBytes(text));
        var upload = await silo.Services.GetRequiredService<IUploads>().Receive(Admin, content, "file.csv", CancellationToken.None);
        var file = new ChosenFile("file.csv", upload);
        Array.ForEach(matches, match => file.Choices.Columns[match.Role] = match.Column);
        return file;
    }
}
