using System.Diagnostics;
using System.Globalization;
using Microsoft.Playwright;
using RevisionGrid.Dashboard;

namespace RevisionGrid.Bench.Speed;

/// <summary>
/// Times each page in Chromium, from asking for its address until its last chart is drawn, and what a reader costs the predictions.
/// </summary>
internal static class DashboardSpeed
{
    private const int Sites = 500;
    private const int Cases = 1_000_000;
    private const int Repeats = 5;

    private const string Spec = """
        {"method": "hierarchical", "thresholds": [0.1, 0.3],
         "variables": [{"name": "sex", "levels": ["female", "male"], "use": "monitor"}, {"name": "ward", "levels": ["A", "B", "C"], "use": "monitor"}]}
        """;

    private const string Ready = """
        () => document.querySelector("main .loaded") && !document.querySelector("[aria-busy=true], .chart [role=img]:not(:has(.scatterlayer .trace))")
        """;

    private static readonly TimeSpan Load = TimeSpan.FromSeconds(12);
    private static readonly string[] ModelTabs = ["sites", "time", "calibration", "subgroups", "thresholds", "spec"];
    private static readonly string[] SiteTabs = ["calibration", "periods", "time", "revision", "subgroups", "thresholds", "feed"];

    private static readonly (string Name, string Address)[] Pages =
    [
        ("overview", Links.Overview),
        .. ModelTabs.Select(tab => ($"model: {tab}", $"{Links.Model("m")}&tab={tab}")),
        .. SiteTabs.Select(tab => ($"site: {tab}", $"{Links.Site("m", "Hospital 0")}&tab={tab}")),
        ("alerts", Links.Alerts()),
        ("proposals", Links.Proposals()),
        ("meeting", Links.Meeting),
        ("audit", Links.Audit()),
        ("case look-up", Links.Cases("m", "Hospital 0")),
        ("versions", Links.Manage("m")),
        ("sites' names", Links.Manage("m", "sites")),
        ("new version", Links.NewVersion("m")),
        ("every site's mode", Links.Mode("m")),
    ];

    public static async Task<Table> Run()
    {
        await using var server = await Server.Start();
        await server.Define("m", Spec);
        await server.Import(Simulate(server.Folder), "m");
        if ((await server.Get<ModelDetails>("models/m")).Sites.Sum(site => site.Cases) != Cases)
        {
            throw new InvalidOperationException("The import is incomplete.");
        }

        using var driver = await Playwright.CreateAsync();
        await using var browser = await driver.Chromium.LaunchAsync(new() { ExecutablePath = FindChromium(), Args = ["--disable-gpu"] });
        var page = await browser.NewPageAsync(
            new()
            {
                BaseURL = server.Url.AbsoluteUri,
                ViewportSize = new() { Width = 1360, Height = 900 },
            }
        );
        await page.GotoAsync(Links.Policy());
        await page.FillAsync("[name=key]", server.Key);
        await page.PressAsync("[name=key]", "Enter");
        await page.Locator("main .loaded[aria-busy=false]").First.WaitForAsync();

        var table = new Table(
            "The dashboard with 500 sites and 1 million cases",
            "page",
            "first time, ms",
            $"median of the next {Repeats}, ms"
        );
        foreach (var (name, address) in Pages)
        {
            var times = new List<double>();
            while (times.Count <= Repeats)
            {
                times.Add(await Open(page, address));
            }

            table.Add(name, times[0], times.Skip(1).Order().ElementAt(Repeats / 2));
        }

        // The load goes to the model on show, so an open page keeps recomputing. The browser shares the server's cores.
        await page.GotoAsync("about:blank");
        await Predict();
        await Measure("no page open", () => Task.CompletedTask);
        await Measure("the overview open", () => Open(page, Pages[0].Address));
        await Measure("the model's charts over time open", () => Open(page, Pages[2].Address));
        return table;

        Task<LoadResult> Predict() => HttpLoad.Run(server.Url, server.Key, "m", Sites, Load);

        async Task Measure(string state, Func<Task> arrange)
        {
            await arrange();
            var result = await Predict();
            table.Add(
                $"predictions, {state}",
                string.Create(CultureInfo.InvariantCulture, $"{result.PerSecond:N0} a second"),
                string.Create(CultureInfo.InvariantCulture, $"p99 {result.P99Ms:N1} ms")
            );
        }
    }

    private static async Task<double> Open(IPage page, string address)
    {
        var clock = Stopwatch.StartNew();
        await page.GotoAsync(address);
        await page.WaitForFunctionAsync(Ready);
        return clock.Elapsed.TotalMilliseconds;
    }

    private static string FindChromium() =>
        (
            from command in (string[])["chromium", "chromium-headless-shell"]
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            select Path.Combine(folder, command)
        ).FirstOrDefault(File.Exists) ?? throw new InvalidOperationException("There is no Chromium on PATH.");

    // Two years up to now, at sites of very unequal size, each a little miscalibrated. Hospital 0 is the largest.
    private static string Simulate(DirectoryInfo folder)
    {
        var (path, random, start) = (Path.Combine(folder.FullName, "cases.csv"), new Random(1), DateTime.UtcNow.AddDays(-730));
        File.WriteAllLines(
            path,
            Enumerable
                .Range(0, Cases)
                .Select(i =>
                {
                    var (site, logit) = (
                        (int)(Sites * Math.Pow(random.NextDouble(), 1.5)),
                        MathNet.Numerics.Distributions.Normal.Sample(random, -2.3, 1.1)
                    );
                    var outcome = random.NextDouble() < Revision.LogOdds.Sigmoid(logit + (0.3 * Math.Sin(site)));
                    return CsvText.Row(
                        i,
                        start.AddDays(730.0 * i / Cases),
                        $"Hospital {site}",
                        Math.Round(Revision.LogOdds.Sigmoid(logit), 5),
                        outcome,
                        i % 2 == 0 ? "female" : "male",
                        "ABC"[i % 3]
                    );
                })
                .Prepend("id,time,site,score,outcome,sex,ward")
        );
        return path;
    }
}
