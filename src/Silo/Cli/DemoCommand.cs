using System.CommandLine;
using RevisionGrid.Dashboard;
using RevisionGrid.Silo.Demo;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Cli;

internal static class DemoCommand
{
    // The link waits for the history, but on a slow machine no longer than this.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public static Command Create(Terminal terminal)
    {
        var urls = new Option<string>("--urls")
        {
            Description = "Where to listen. Separate several with semicolons.",
            DefaultValueFactory = _ => HostSettings.DefaultUrls,
        };
        var command = new Command("demo", "Start with a simulated hospital network, and print a link that signs you in. Nothing is kept.")
        {
            urls,
        };
        command.SetAction(
            async (parsed, stop) =>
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
            }
        );
        return command;
    }

    private static async Task Run(Terminal terminal, string urls, string folder, CancellationToken stop)
    {
        terminal.Error.WriteLine("Simulating up to two years of three risk models at twelve hospitals…");
        var patience = Task.Delay(Patience, terminal.Clock, stop);
        var (clock, guide) = (new DemoClock(terminal.Clock), SimulatedNetwork.Guide());
        var settings = new HostSettings
        {
            DataFolder = folder,
            Urls = urls,
            Grid = new()
            {
                Clock = clock,
                Timers = terminal.Clock,
                RoundInterval = TimeSpan.FromSeconds(3),
            },
        };
        await using var app = SiloHost.Build(settings, builder =>
        {
            builder.Services.AddSingleton(guide);

            // Loading two years at once makes Orleans warn of long turns, which would bury the link.
            builder.Logging.AddFilter("Orleans", LogLevel.Error);

            // A port that is taken is reported in one line, not with the host's stack trace as well.
            builder.Logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        });
        await app.StartAsync(stop);

        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stop, app.Lifetime.ApplicationStopping);
        var server = Reachable(app.Urls);
        using var network = new SimulatedNetwork(app.Services, clock, server);
        try
        {
            guide.People = await network.CreatePeople();
            var past = network.LivePast(stopping.Token);
            await await Task.WhenAny(past, patience);
            terminal.Error.WriteLine("Open this link to sign in:");
            terminal.Output.WriteLine(new Uri(server, Links.DemoSignIn(guide.People[0])).AbsoluteUri);

            await past;
            guide.HistoryLoaded = true;
            terminal.Error.WriteLine("The simulated history is loaded, and cases keep arriving. Ctrl+C discards it all.");
            await network.KeepSending(stopping.Token);
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            // Ctrl+C cuts short whatever was being simulated.
        }
        catch (HttpRequestException refusal) when (guide.HistoryLoaded)
        {
            // A visitor may well revoke the feed's key to see what happens.
            terminal.Warn($"The simulated feed has stopped: {refusal.Message}");
        }

        await app.WaitForShutdownAsync(stop);
    }

    // A server that listens on every interface reports an address that nobody can connect to.
    private static Uri Reachable(IEnumerable<string> urls)
    {
        var url = new UriBuilder(urls.First());
        url.Host = url.Host is "0.0.0.0" or "[::]" ? "127.0.0.1" : url.Host;
        return url.Uri;
    }
}
