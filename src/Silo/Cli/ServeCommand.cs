using System.CommandLine;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Cli;

internal static class ServeCommand
{
    private const int ExpiryNoticeDays = 30;

    public static Command Create(Terminal terminal)
    {
        var options = new ServeOptions();
        var command = new Command(
            "serve",
            "Run a silo, with its HTTP API and dashboard: alone on a data folder, or in a cluster on PostgreSQL."
        );
        options.AddTo(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                var settings = await options.Read(parsed);
                await using var app = SiloHost.Build(settings);
                var isNew = !(await app.Services.GetRequiredService<KeyStore>().Tenants()).Any();
                await Start(app, stop);

                // These go through the log when it is JSON, so that standard error holds nothing else.
                Action<string> advise = settings.JsonLogs ? advice => Logs.Advise(app.Logger, advice) : terminal.Error.WriteLine;
                if (HttpHosting.IsExposed(settings))
                {
                    advise(
                        "Keys and cases cross the network unencrypted. Use an https address, or a proxy that ends TLS and --trusted-proxy."
                    );
                }

                if (
                    settings.Certificates is { } folder
                    && TlsIdentity.Load(folder).Certificate.NotAfter is var end
                    && end < terminal.Clock.GetLocalNow().AddDays(ExpiryNoticeDays)
                )
                {
                    advise($"The silo's certificate ends on {end:yyyy-MM-dd}. Renew it with `revisiongrid certificates --renew`.");
                }

                terminal.Output.WriteLine(
                    $"RevisionGrid is listening on {string.Join(' ', app.Urls.SkipLast(settings.MetricsUrl is null ? 0 : 1))}"
                );
                if (isNew)
                {
                    var command = $"revisiongrid keys create --tenant NAME --role admin {options.Storage.Hint(parsed)}";
                    advise($"There are no keys yet. Make one with: {command.TrimEnd()}");
                }

                await app.WaitForShutdownAsync(stop);
            }
        );
        return command;
    }

    private static async Task Start(WebApplication app, CancellationToken stop)
    {
        try
        {
            await app.StartAsync(stop);
        }
        catch (Orleans.Runtime.MembershipService.OrleansClusterConnectivityCheckFailedException)
        {
            throw new RevisionGridException(
                ErrorKind.Unavailable,
                null,
                "The silo could not reach the others on this database. Each must reach every other's --advertise address "
                    + "and --silo-port, with certificates from one authority."
            );
        }
    }
}
