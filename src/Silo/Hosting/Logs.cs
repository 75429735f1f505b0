namespace RevisionGrid.Silo.Hosting;

internal static partial class Logs
{
    public static void AddLogs(this WebApplicationBuilder builder, HostSettings settings)
    {
        const string Timestamp = "yyyy-MM-ddTHH:mm:ss.fffZ";

        // Standard output is for results. Scopes and the web server's request logs stay off, since a path can hold a case's id.
        var logging = builder
            .Logging.ClearProviders()
            .SetMinimumLevel(settings.LogLevel)
            .AddFilter("Microsoft.AspNetCore", LogLevel.Warning)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        _ = settings.JsonLogs
            ? logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = (Timestamp, true))
            : logging.AddSimpleConsole(text => (text.TimestampFormat, text.UseUtcTimestamp) = (Timestamp + " ", true));

        // While this one is on at any level, the web server makes a trace activity for every request.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);

        // This category advises the server garbage collector, which costs more memory than it gains on a small machine.
        logging.AddFilter("Orleans.Runtime.Silo", LogLevel.Error);

        // This one reports, at every start, a stall as long as the machine has been up.
        logging.AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error);

        // And this one gives a stack trace for every call that Orleans retries during a failover.
        logging.AddFilter("Polly", LogLevel.Critical);
    }

    [LoggerMessage(LogLevel.Warning, "{Advice}")]
    public static partial void Advise(ILogger logger, string advice);
}
