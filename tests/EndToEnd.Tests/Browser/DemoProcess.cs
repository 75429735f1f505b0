namespace RevisionGrid.EndToEnd.Tests.Browser;

[CollectionDefinition(nameof(DemoProcess))]
public sealed class DemoProcessTests : ICollectionFixture<DemoProcess>;

/// <summary>One run of <c>revisiongrid demo</c>, for every test that needs a network with a history.</summary>
public sealed class DemoProcess(Chromium chromium) : IAsyncLifetime
{
    private readonly SiloProcess process = new(["demo", "--urls", "http://127.0.0.1:0"]);

    /// <summary>The link that it printed.</summary>
    public Uri Link { get; private set; }

    public async ValueTask InitializeAsync()
    {
        Link = new Uri(await process.WaitForUrl());
        await Eventually.Get(
            () => Task.FromResult(process.Errors),
            errors => errors.Contains("history is loaded", StringComparison.Ordinal)
        );
    }

    /// <summary>Follows the link, to the overview.</summary>
    public async Task<Visit> Visit(Microsoft.Playwright.BrowserNewContextOptions options = null)
    {
        var visit = await chromium.Visit(new Uri(Link, "/"), options);
        await visit.Open(Link.AbsoluteUri);
        return visit;
    }

    public async ValueTask DisposeAsync()
    {
        // Stopped rather than killed, so that it removes its data.
        await using (process)
        {
            Assert.True(await process.Stop() == 0, process.Errors);
        }
    }
}
