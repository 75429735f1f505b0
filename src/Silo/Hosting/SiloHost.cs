using System.Net;
using System.Net.Sockets;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Api;
using RevisionGrid.Silo.Web;

namespace RevisionGrid.Silo.Hosting;

/// <summary>One process: the Orleans silo, the HTTP API and the dashboard.</summary>
internal static class SiloHost
{
    public static WebApplication Build(HostSettings settings, Action<WebApplicationBuilder>? configure = null)
    {
        // An installed tool runs from any folder, and its static files lie beside the program.
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory, ApplicationName = typeof(SiloHost).Assembly.GetName().Name });
        builder.WebHost.UseUrls(settings.Urls).ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);

        // Standard output is for results. Request logs stay off, since a path can hold a case's id.
        builder.Logging.ClearProviders().SetMinimumLevel(LogLevel.Warning).AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

        // This category advises the server garbage collector, which costs more memory than it gains on a small machine.
        builder.Logging.AddFilter("Orleans.Runtime.Silo", LogLevel.Error);

        var database = SqliteDatabase.OpenToServe(settings.DataFolder);
        builder.UseOrleans(silo => silo.UseLocalhostClustering(FreePort(), gatewayPort: 0, serviceId: "revisiongrid", clusterId: "revisiongrid").AddRevisionGrid(database, settings.Grid));
        builder.Services.AddApi();
        builder.AddDashboard();
        configure?.Invoke(builder);

        var app = builder.Build();
        app.MapApi();
        app.MapDashboard();
        return app;
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
