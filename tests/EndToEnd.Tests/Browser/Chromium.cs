using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(RevisionGrid.EndToEnd.Tests.Browser.Chromium))]

namespace RevisionGrid.EndToEnd.Tests.Browser;

/// <summary>The one browser of a test run, started when a test first needs it.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Commands = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];
    private static readonly string? Executable = (
        from command in Commands
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        select Path.Combine(folder, command)
    ).FirstOrDefault(File.Exists);

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> started = new(Start);

    /// <summary>Skips the test if there is no browser, except in CI, where that is a failure.</summary>
    public static void Require()
    {
        const string Reason = "There is no Chromium on PATH. On Debian: apt-get install chromium-headless-shell.";
        Assert.False(Executable is null && Environment.GetEnvironmentVariable("CI") == "true", Reason);
        Assert.SkipWhen(Executable is null, Reason);
    }

    /// <summary>A person at a browser of their own, with no cookies yet.</summary>
    /// <param name="alsoAllowed">Further origins that the pages may reach, such as a sign-in provider's.</param>
    public async Task<Visit> Visit(Uri server, BrowserNewContextOptions options = null, params Uri[] alsoAllowed)
    {
        Require();
        options ??= new();
        options.BaseURL = server.AbsoluteUri;
        options.ViewportSize ??= new() { Width = 1360, Height = 900 };

        // Otherwise a colour's contrast can be measured halfway through its transition.
        options.ReducedMotion = ReducedMotion.Reduce;
        var context = await (await started.Value).Browser.NewContextAsync(options);
        return new Visit(await context.NewPageAsync(), [server, .. alsoAllowed]);
    }

    public async ValueTask DisposeAsync()
    {
        if (started.IsValueCreated)
        {
            var (driver, browser) = await started.Value;
            await browser.CloseAsync();
            driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> Start()
    {
        Assertions.SetDefaultExpectTimeout(30_000);
        var driver = await Playwright.CreateAsync();
        return (
            driver,
            await driver.Chromium.LaunchAsync(new() { ExecutablePath = Executable, Args = ["--disable-gpu", "--disable-quic"] })
        );
    }
}
