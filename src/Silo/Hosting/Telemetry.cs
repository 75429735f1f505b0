using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace RevisionGrid.Silo.Hosting;

/// <summary>Metrics and traces, which cost nothing unless asked for. They name routes and methods, never a path or an argument.</summary>
internal static class Telemetry
{
    private const string EndpointVariable = "OTEL_EXPORTER_OTLP_ENDPOINT";

    public static void AddTelemetry(this WebApplicationBuilder builder, ISiloBuilder silo, HostSettings settings)
    {
        var exports = Exports(builder.Configuration);
        if (!exports && settings.MetricsUrl is null)
        {
            return;
        }

        builder
            .Services.AddSingleton<CallTelemetry>()
            .AddSingleton<IIncomingGrainCallFilter>(services => services.GetRequiredService<CallTelemetry>());
        var telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("revisiongrid").AddEnvironmentVariableDetector())
            .WithMetrics(metrics =>
            {
                metrics.AddMeter(CallTelemetry.Name, "Microsoft.AspNetCore.Hosting", "Microsoft.Orleans", "System.Runtime");
                _ = settings.MetricsUrl is null ? metrics : metrics.AddPrometheusExporter();
                _ = exports ? metrics.AddOtlpExporter() : metrics;
            });
        if (exports)
        {
            silo.AddOutgoingGrainCallFilter(CallTelemetry.Propagate);
            telemetry.WithTracing(traces =>
                traces.AddSource(CallTelemetry.Name, "Microsoft.AspNetCore").AddProcessor(new WithoutPaths()).AddOtlpExporter()
            );
        }
    }

    public static void UseTelemetry(this WebApplication app, HostSettings settings)
    {
        if (settings.MetricsUrl is { } url)
        {
            // That port serves nothing else, and no other port serves the metrics, which need no key.
            var port = BindingAddress.Parse(url).Port;
            app.MapWhen(
                http => http.Connection.LocalPort == port,
                scrape => scrape.UseOpenTelemetryPrometheusScrapingEndpoint().Run(http => Results.NotFound().ExecuteAsync(http))
            );
        }

        if (Exports(app.Configuration))
        {
            app.Use(NameSpan);
        }
    }

    private static bool Exports(IConfiguration configuration) => !string.IsNullOrEmpty(configuration[EndpointVariable]);

    private static async Task NameSpan(HttpContext http, RequestDelegate next)
    {
        var (span, route) = (Activity.Current, (http.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText);
        await next(http);
        if (span is not null)
        {
            span.DisplayName = route is null ? "HTTP" : $"{http.Request.Method} {route}";
            span.SetTag("http.route", route).SetTag("http.response.status_code", http.Response.StatusCode);
            span.SetStatus(
                http.Response.StatusCode >= StatusCodes.Status500InternalServerError ? ActivityStatusCode.Error : ActivityStatusCode.Unset
            );
        }
    }

    /// <summary>The web server can be set to tag its span with the request's path, which may hold a case's id.</summary>
    private sealed class WithoutPaths : BaseProcessor<Activity>
    {
        public override void OnEnd(Activity data) => data.SetTag("url.path", null).SetTag("url.query", null);
    }
}
