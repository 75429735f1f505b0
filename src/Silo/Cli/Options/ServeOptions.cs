using System.CommandLine;
using System.Net;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Hosting;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Cli;

/// <summary>The options of <c>serve</c>, read into a host's settings.</summary>
internal sealed class ServeOptions
{
    private readonly Option<string> urls = new("--urls")
    {
        Description = "Where to listen. Separate several with semicolons.",
        DefaultValueFactory = _ => HostSettings.DefaultUrls,
    };
    private readonly Option<string> httpsCertificate = Text(
        "--https-certificate",
        "FILE",
        "The PEM certificate, and its chain, for an https address."
    );
    private readonly Option<string> httpsKey = Text("--https-key", "FILE", "Its PEM key, if that is in another file.");
    private readonly Option<string[]> proxies = new("--trusted-proxy")
    {
        HelpName = "IP",
        Description = "A reverse proxy, or a network such as 10.0.0.0/24, whose X-Forwarded headers to believe. Repeat for several.",
    };
    private readonly Option<string> advertise = Text(
        "--advertise",
        "HOST",
        "This machine's address or name, as other silos and grain clients reach it. The default is 127.0.0.1."
    );
    private readonly Option<int?> siloPort = new("--silo-port")
    {
        HelpName = "PORT",
        Description = $"The port for other silos. The default is {SiloNetwork.DefaultSiloPort}, or any free port on loopback.",
    };
    private readonly Option<int?> gatewayPort = new("--gateway-port")
    {
        HelpName = "PORT",
        Description = "Open the gateway, for grain calls from other services. It needs --certificates.",
    };
    private readonly Option<string> certificates = Text(
        "--certificates",
        "DIR",
        "The silo's folder from `revisiongrid certificates`, for mutual TLS."
    );
    private readonly Option<int> places = new("--tenant-requests")
    {
        HelpName = "N",
        Description = "How many small requests of one tenant run at once. Eight times as many may wait.",
        DefaultValueFactory = _ => Admission.DefaultPlaces,
    };
    private readonly Option<string> metrics = Text(
        "--metrics-url",
        "URL",
        "Serve Prometheus metrics, without a key, at /metrics on an address of their own."
    );
    private readonly Option<string> logFormat = new Option<string>("--log-format")
    {
        Description = "How logs are written to standard error.",
        DefaultValueFactory = _ => "text",
    }.AcceptOnlyFromAmong("text", "json");
    private readonly Option<string> logLevel = new Option<string>("--log-level")
    {
        Description = "The least that is logged.",
        DefaultValueFactory = _ => "warning",
    }.AcceptOnlyFromAmong("information", "warning", "error");
    private readonly Option<string[]> webhookHosts = new("--webhook-host")
    {
        HelpName = "HOST",
        Description = "A host, or host:port, to which admins may send webhooks. Repeat for several.",
    };
    private readonly Option<double> round = new("--round-seconds")
    {
        HelpName = "N",
        Description = "How often sites store their summaries and share what they have learned.",
        DefaultValueFactory = _ => 10,
    };

    public StorageOptions Storage { get; } = new();

    public void AddTo(Command command)
    {
        Storage.AddTo(command);
        Option[] options =
        [
            urls,
            httpsCertificate,
            httpsKey,
            proxies,
            advertise,
            siloPort,
            gatewayPort,
            certificates,
            places,
            metrics,
            logFormat,
            logLevel,
            webhookHosts,
            round,
        ];
        Array.ForEach(options, command.Add);
    }

    public async Task<HostSettings> Read(ParseResult parsed) =>
        new()
        {
            DataFolder = Storage.Folder(parsed),
            Database = Storage.Postgres(parsed),
            Urls = parsed.GetRequiredValue(urls),
            HttpsCertificate = parsed.GetValue(httpsCertificate),
            HttpsKey = parsed.GetValue(httpsKey),
            TrustedProxies = [.. (parsed.GetValue(proxies) ?? []).Select(Network)],
            Advertise = parsed.GetValue(advertise) is not { } host
                ? IPAddress.Loopback
                : await GatewayList.Resolve(host) ?? throw Refuse(advertise, $"has '{host}', which is not an IP address or a known name"),
            SiloPort = Port(parsed, siloPort),
            GatewayPort = Port(parsed, gatewayPort),
            Certificates = parsed.GetValue(certificates),
            TenantPlaces = parsed.GetValue(places) is >= 1 and <= 100_000 and var count
                ? count
                : throw Refuse(places, "must be from 1 to 100,000"),
            MetricsUrl = parsed.GetValue(metrics),
            JsonLogs = parsed.GetValue(logFormat) == "json",
            LogLevel = Enum.Parse<LogLevel>(parsed.GetRequiredValue(logLevel), ignoreCase: true),
            Grid = new GridOptions
            {
                WebhookHosts = parsed.GetValue(webhookHosts) ?? [],
                RoundInterval = parsed.GetValue(round) is >= 0.05 and <= 3600 and var seconds
                    ? TimeSpan.FromSeconds(seconds)
                    : throw Refuse(round, "must be from 0.05 to 3600"),
            },
        };

    private static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static int? Port(ParseResult parsed, Option<int?> option) =>
        parsed.GetValue(option) is null or (>= 1 and <= IPEndPoint.MaxPort)
            ? parsed.GetValue(option)
            : throw Refuse(option, "must be from 1 to 65535");

    private static RevisionGridException Refuse(Option option, string problem) =>
        RevisionGridException.Invalid(option.Name.TrimStart('-'), $"{option.Name} {problem}.");

    private IPNetwork Network(string text) =>
        IPAddress.TryParse(text, out var address) ? new(address, 8 * address.GetAddressBytes().Length)
        : IPNetwork.TryParse(text, out var network) ? network
        : throw Refuse(proxies, $"has '{text}', which is not an IP address or a network such as 10.0.0.0/24");
}
