using System.CommandLine;
using RevisionGrid.Dashboard;
using RevisionGrid.Dashboard.Access;
using RevisionGrid.Silo.Demo;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Cli;

internal static class DemoCommand
{
    public static Command Create(Terminal terminal)
    {
        var urls = new Option<string>("--urls") { Description = "Where to listen. Separate several with semicolons.", DefaultValueFactory = _ => HostSettings.DefaultUrls };
        var command = new Command("demo", "Start with a simulated hospital network, and print a link that signs you in. Nothing is kept.") { urls };
        command.SetAction(async (parsed, stop) =>
        {
            var folder = Directory.CreateTempSubdirectory("revisiongrid-demo-");
            try
            {
                await Run(terminal, parsed.GetRequiredValue(urls), folder.FullName, stop);
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        });
        return command;
    }

    private static async Task Run(Terminal terminal, string urls, string folder, CancellationToken stop)
    {
        terminal.Error.WriteLine("Simulating two years of three risk models at twelve hospitals…");
        var (clock, guide) = (new DemoClock(), SimulatedNetwork.Guide());
        var settings = new HostSettings { DataFolder = folder, Urls = urls, Grid = new() { Clock = clock, RoundInterval = TimeSpan.FromSeconds(3) } };
        await using var app = SiloHost.Build(settings, builder => builder.Services.AddSingleton(guide));
        await app.StartAsync(stop);

        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stop, app.Lifetime.ApplicationStopping);
        var server = Reachable(app.Urls);
        using var network = new SimulatedNetwork(app.Services, clock, server);
        try
        {
            guide.People = await network.LivePast(stopping.Token);
            Announce(terminal, server, guide);
            await network.KeepSending(stopping.Token);
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            // Ctrl+C cuts short whatever was being simulated.
        }
        catch (HttpRequestException refusal) when (guide.People.Count > 0)
        {
            // A visitor may well revoke the feed's key to see what happens.
            terminal.Warn($"The simulated feed has stopped: {refusal.Message}");
        }

        await app.WaitForShutdownAsync(stop);
    }

    private static void Announce(Terminal terminal, Uri server, DemoGuide guide)
    {
        terminal.Error.WriteLine("The data is simulated, cases keep arriving, and Ctrl+C discards it all. Sign in at:");
        terminal.Output.WriteLine(new Uri(server, Links.DemoSignIn(guide.People[0])).AbsoluteUri);
    }

    // A server that listens on every interface reports an address that nobody can connect to.
    private static Uri Reachable(IEnumerable<string> urls)
    {
        var url = new UriBuilder(urls.MinBy(url => url.StartsWith("https", StringComparison.Ordinal))!);
        url.Host = url.Host is "0.0.0.0" or "[::]" ? "127.0.0.1" : url.Host;
        return url.Uri;
    }
}
