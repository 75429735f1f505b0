using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace RevisionGrid.EndToEnd.Tests.Browser;

/// <summary>One person's time in the dashboard. Disposing it fails the test if there was a console error or an outside request.</summary>
public sealed class Visit : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = new();

    internal Visit(IPage page, Uri[] allowed)
    {
        Page = page;
        page.Context.Console += (_, message) => Note(message.Type == "error", $"console: {message.Text}");
        page.Context.WebError += (_, error) => Note(true, $"script: {error.Error}");
        page.Context.Request += (_, request) => Note(IsOutside(request.Url), $"outside request: {request.Url}");
        page.WebSocket += (_, socket) => Note(IsOutside(socket.Url), $"outside socket: {socket.Url}");

        bool IsOutside(string url) =>
            !url.StartsWith("blob:", StringComparison.Ordinal)
            && !url.StartsWith("data:", StringComparison.Ordinal)
            && !allowed.Any(origin => origin.Authority == new Uri(url).Authority);
    }

    public IPage Page { get; }

    /// <summary>Console errors that the test causes on purpose, such as a lost connection while the server restarts.</summary>
    public Regex Expected { get; set; }

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public ILocator Heading(string name) => Page.GetByRole(AriaRole.Heading, new() { Name = name, Exact = true });

    public ILocator Tab(string name) => Page.GetByRole(AriaRole.Tab, new() { Name = name, Exact = true });

    public ILocator Dialog => Page.GetByRole(AriaRole.Dialog);

    /// <param name="severity">info, warning or error.</param>
    public ILocator Notice(string severity) => Page.Locator($".mud-alert-text-{severity}");

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true }).And(Page.Locator("input, textarea"));

    public async Task Choose(string label, string option)
    {
        await Field(label).ClickAsync();
        await Page.GetByRole(AriaRole.Option, new() { Name = option, Exact = true }).ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Listbox)).ToHaveCountAsync(0);
        await Expect(Field(label)).ToHaveValueAsync(option);
    }

    /// <summary>Waits for the dialog to take the focus, which it would otherwise take from a field that is being filled.</summary>
    public async Task OpenDialog(ILocator button)
    {
        await button.ClickAsync();
        await Expect(Dialog.Locator(":focus")).ToHaveCountAsync(1);
    }

    public Task OpenDialog(string button) => OpenDialog(Button(button));

    public Task Sees(string text) => Expect(Page.Locator("body")).ToContainTextAsync(text, new() { UseInnerText = true });

    public async Task SignIn(string key, string path = "/")
    {
        await Page.GotoAsync(path);
        await Field("Key").FillAsync(key);
        await Button("Sign in").ClickAsync();
        await Ready();
    }

    public async Task Open(string path)
    {
        await Page.GotoAsync(path);
        await Ready();
    }

    /// <summary>Waits until the page and every card on it has loaded.</summary>
    public async Task Ready()
    {
        await Page.Locator(".frame main .loaded").First.WaitForAsync(new() { State = WaitForSelectorState.Attached });
        await Expect(Page.Locator("[aria-busy=true]")).ToHaveCountAsync(0);
    }

    /// <summary>Fails on a serious or critical axe violation, or if the page is wider than the window.</summary>
    public async Task CheckAccessibility()
    {
        await Expect(Page.Locator("[aria-busy=true]")).ToHaveCountAsync(0);
        var serious = (
            await Page.RunAxe(new Deque.AxeCore.Commons.AxeRunOptions { ResultTypes = [Deque.AxeCore.Commons.ResultType.Violations] })
        )
            .Violations.Where(violation => violation.Impact is "serious" or "critical")
            .Select(violation => $"{violation.Id}: {violation.Help}: {violation.Nodes[0].Html}")
            .ToList();
        Assert.True(serious.Count == 0, $"{Page.Url}\n{string.Join('\n', serious)}");
        Assert.False(
            await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > innerWidth"),
            $"{Page.Url} is wider than the window."
        );
    }

    public async Task<string> Download(ILocator control)
    {
        var download = await Page.RunAndWaitForDownloadAsync(() => control.ClickAsync());
        return await File.ReadAllTextAsync(await download.PathAsync());
    }

    public async ValueTask DisposeAsync()
    {
        var found = faults.ToArray();
        await Page.Context.CloseAsync();
        Assert.True(found.Length == 0, string.Join('\n', found));
    }

    private void Note(bool isFault, string fault)
    {
        if (isFault && Expected?.IsMatch(fault) != true)
        {
            faults.Enqueue(fault);
        }
    }
}
