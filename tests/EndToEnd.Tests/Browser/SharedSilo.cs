using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.EndToEnd.Tests.Browser;

[CollectionDefinition(nameof(SharedSilo))]
public sealed class SharedSiloTests : ICollectionFixture<SharedSilo>;

/// <summary>One real silo process, in Production, for the browser tests. They take turns, each with a tenant of its own.</summary>
public sealed class SharedSilo : IAsyncLifetime
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("revisiongrid-browser-");
    private SiloProcess process;
    private int tenants;

    public Uri Url { get; } = new($"http://127.0.0.1:{SiloHost.FreePort()}");

    public string Log => process.Output + process.Errors;

    internal LocalProvider Provider { get; private set; }

    public async ValueTask InitializeAsync()
    {
        Provider = await LocalProvider.Start();
        await Start();
    }

    /// <summary>Kills the process, and starts another on the same data and address.</summary>
    public async Task Restart()
    {
        await process.DisposeAsync();
        await Start();
    }

    public async ValueTask DisposeAsync()
    {
        await process.DisposeAsync();
        await Provider.DisposeAsync();
        folder.Delete(recursive: true);
    }

    internal async Task<Organisation> NewOrganisation(string tenant = null)
    {
        Chromium.Require();
        using var output = new StringWriter();
        string[] arguments =
        [
            "keys",
            "create",
            "--tenant",
            tenant ?? $"Hospital {++tenants}",
            "--role",
            "admin",
            "--data",
            folder.FullName,
        ];
        Assert.Equal(0, await Silo.Cli.CommandLine.Run(arguments, output, TextWriter.Null));
        return new Organisation(Url, output.ToString().Trim());
    }

    private async Task Start()
    {
        process = new SiloProcess(
            ["serve", "--data", folder.FullName, "--urls", Url.AbsoluteUri, "--webhook-host", new Uri(Provider.Issuer).Authority],
            new Dictionary<string, string>
            {
                ["ASPNETCORE_ENVIRONMENT"] = "Production",

                // So that a test which fails on a broken circuit shows the exception.
                ["DetailedErrors"] = "true",
                ["REVISIONGRID_OIDC_AUTHORITY"] = Provider.Issuer,
                ["REVISIONGRID_OIDC_CLIENT_ID"] = LocalProvider.ClientId,
                ["REVISIONGRID_OIDC_CLIENT_SECRET"] = Provider.ClientSecret,
                ["REVISIONGRID_OIDC_TENANT_CLAIM"] = "org",
            }
        );
        await process.WaitForUrl();
    }
}
