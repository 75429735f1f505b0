using System.Net;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Hosting;

internal sealed record HostSettings
{
    public const string DefaultDataFolder = "revisiongrid-data";
    public const string DefaultUrls = "http://127.0.0.1:5080";

    public string DataFolder { get; init; } = DefaultDataFolder;

    /// <summary>PostgreSQL's connection string, which makes this one silo of a cluster. The data folder is then unused.</summary>
    public string? Database { get; init; }

    /// <summary>Addresses to listen on, separated by semicolons.</summary>
    public string Urls { get; init; } = DefaultUrls;

    public string? HttpsCertificate { get; init; }

    public string? HttpsKey { get; init; }

    public IReadOnlyList<IPNetwork> TrustedProxies { get; init; } = [];

    /// <summary>Where the silo and its gateway listen, and others reach them.</summary>
    public IPAddress Advertise { get; init; } = IPAddress.Loopback;

    public int? SiloPort { get; init; }

    /// <summary>The gateway is closed without one.</summary>
    public int? GatewayPort { get; init; }

    /// <summary>The folder of the silo's certificate.</summary>
    public string? Certificates { get; init; }

    public int TenantPlaces { get; init; } = Admission.DefaultPlaces;

    public string? MetricsUrl { get; init; }

    public bool JsonLogs { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Warning;

    public GridOptions Grid { get; init; } = new();
}
