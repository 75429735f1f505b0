using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Tests;

/// <summary>
/// The real host in this process, on a temporary SQLite folder, with a clock that the test moves. It also serves as a class fixture.
/// </summary>
public sealed class TestSilo : IAsyncLifetime
{
    internal const string Tenant = "Test Health";

    private readonly TemporaryFolder folder = new();
    private WebApplication? app;
    private int models;

    internal FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2026, 6, 15, 12, 0, 0, TimeSpan.Zero));

    /// <summary>An hour by default, so that no sharing round makes a test's risks depend on timing.</summary>
    internal TimeSpan RoundInterval { get; init; } = TimeSpan.FromHours(1);

    internal Action<WebApplicationBuilder>? Configure { get; init; }

    /// <summary>PostgreSQL's connection string, to run on that instead.</summary>
    internal string? Database { get; init; } = OnPostgresAttribute.NewDatabase();

    internal Func<HostSettings, HostSettings> Adjust { get; init; } = settings => settings;

    internal string Folder => folder.Path;

    internal string Url => app!.Urls.First();

    internal IServiceProvider Services => app!.Services;

    internal ApiClient Admin { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        await Start();
        Admin = await Client(Role.Admin);
    }

    public async ValueTask DisposeAsync()
    {
        await Stop();
        folder.Dispose();
    }

    internal async Task<ApiClient> Client(Role role, string? site = null, string tenant = Tenant) =>
        new(() => Url, (await Services.GetRequiredService<KeyStore>().Create(tenant, new() { Role = role, Site = site }, "test")).Key);

    /// <summary>Creates a model with a name of its own, and returns its path, such as <c>models/m1</c>.</summary>
    internal async Task<string> Model(string spec = "{}")
    {
        var path = $"models/m{Interlocked.Increment(ref models)}";
        var reply = await Admin.Put(path, spec);
        Assert.True(reply.Status == System.Net.HttpStatusCode.Created, reply.Text);
        return path;
    }

    internal async Task Restart()
    {
        await Stop();
        await Start();
    }

    internal async Task Start()
    {
        var grid = new GridOptions
        {
            Clock = Clock,
            RoundInterval = RoundInterval,
            WebhookHosts = ["127.0.0.1"],
        };
        app = SiloHost.Build(
            Adjust(
                new()
                {
                    DataFolder = Folder,
                    Database = Database,
                    Urls = "http://127.0.0.1:0",
                    Grid = grid,
                }
            ),
            builder =>
            {
                builder.Logging.SetMinimumLevel(LogLevel.Error);
                Grains.FaultyDatabase.Wrap(builder.Services);
                Configure?.Invoke(builder);
            }
        );
        await app.StartAsync();
    }

    internal async Task Stop()
    {
        if (Interlocked.Exchange(ref app, null) is { } running)
        {
            await running.StopAsync();
            await running.DisposeAsync();
        }
    }
}
