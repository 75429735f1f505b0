using System.CommandLine;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Cli;

internal static class ServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var storage = new StorageOptions();
        var urls = new Option<string>("--urls") { Description = "Where to listen. Separate several with semicolons.", DefaultValueFactory = _ => HostSettings.DefaultUrls };
        var webhookHosts = new Option<string[]>("--webhook-host") { Description = "A host, or host:port, to which admins may send webhooks. Repeat for several." };
        var round = new Option<double>("--round-seconds") { Description = "How often sites store their summaries and share what they have learned.", DefaultValueFactory = _ => 10 };
        var command = new Command("serve", "Run the silo, with its HTTP API and dashboard.") { urls, webhookHosts, round };
        storage.AddTo(command);
        command.SetAction(async (parsed, stop) =>
        {
            var settings = new HostSettings
            {
                DataFolder = storage.Folder(parsed),
                Urls = parsed.GetRequiredValue(urls),
                Grid = new GridOptions
                {
                    WebhookHosts = parsed.GetValue(webhookHosts) ?? [],
                    RoundInterval = parsed.GetValue(round) is >= 0.05 and <= 3600 and var seconds
                        ? TimeSpan.FromSeconds(seconds)
                        : throw RevisionGridException.Invalid("round-seconds", "--round-seconds must be from 0.05 to 3600."),
                },
            };
            await using var app = SiloHost.Build(settings);
            await app.StartAsync(stop);
            terminal.Output.WriteLine($"RevisionGrid is listening on {string.Join(' ', app.Urls)}");
            if (!(await app.Services.GetRequiredService<KeyStore>().Tenants()).Any())
            {
                terminal.Error.WriteLine($"There are no keys yet. Make one with: revisiongrid keys create --tenant NAME --role admin {storage.Hint(parsed)}");
            }

            await app.WaitForShutdownAsync(stop);
        });
        return command;
    }
}
