using System.Net;
using System.Net.Sockets;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Api;
using RevisionGrid.Silo.Security;
using RevisionGrid.Silo.Web;

namespace RevisionGrid.Silo.Hosting;

/// <summary>One process: the Orleans silo, the HTTP API and the dashboard.</summary>
internal static class SiloHost
{
    public static WebApplication Build(HostSettings settings, Action<WebApplicationBuilder>? configure = null)
    {
        // An installed tool runs from any folder, and its static files lie beside the program.
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions
            {
                ContentRootPath = AppContext.BaseDirectory,
                ApplicationName = typeof(SiloHost).Assembly.GetName().Name,
            }
        );
        var network = new SiloNetwork(settings);

        // The database comes first, so that a second silo on a folder hears of that rather than of a port.
        Database database = settings.Database is { } shared
            ? PostgresDatabase.Open(shared, settings.Grid.Timers)
            : SqliteDatabase.OpenToServe(settings.DataFolder, settings.Grid.Timers);
        try
        {
            builder.AddHttp(settings);
            builder.AddLogs(settings);
            builder.Services.AddSingleton(_ => new Admission(settings.TenantPlaces));
            builder.Services.AddSingleton(new WriteProbe(database, settings.Grid.Timers));
            builder.UseOrleans(silo =>
            {
                // Filters run in the order in which they are added.
                silo.UseMembership(database);
                network.Configure(silo, database);
                builder.AddTelemetry(silo, settings);
                silo.AddRevisionGrid(database, settings.Grid);
            });
            builder.Services.AddApi();
            builder.AddDashboard();
            configure?.Invoke(builder);

            var app = builder.Build();
            app.UseTelemetry(settings);
            app.UseTrustedProxies(settings);
            app.MapApi();
            app.MapDashboard();
            return app;
        }
        catch
        {
            database.DisposeAsync().AsTask().GetAwaiter().GetResult();
            throw;
        }
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
