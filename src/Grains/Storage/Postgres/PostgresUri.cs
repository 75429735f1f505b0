using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace RevisionGrid.Grains;

/// <summary>
/// Reads a <c>postgresql://</c> address as libpq does. <see cref="Uri"/> cannot: it may have several hosts, or a folder for one.
/// </summary>
internal static partial class PostgresUri
{
    private const string DebianSockets = "/var/run/postgresql";
    private const int LongestTimeoutSeconds = 1024;

    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["require_auth"] = "Require Auth",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
        ["sslnegotiation"] = "SSL Negotiation",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    /// <summary>Null if the text has another scheme.</summary>
    public static NpgsqlConnectionStringBuilder? Read(string text)
    {
        if (Parts().Match(text) is not { Success: true } parts)
        {
            return null;
        }

        var servers = parts.Groups["servers"].Value.Split(',').Select(server => Server().Match(server)).ToList();
        if (!servers.TrueForAll(server => server.Success))
        {
            throw new FormatException();
        }

        var given = new Dictionary<string, string>
        {
            ["user"] = Decode(parts, "user"),
            ["password"] = Decode(parts, "password"),
            ["dbname"] = Decode(parts, "dbname"),
            ["host"] = string.Join(',', servers.Select(server => Decode(server, "host"))),
            ["port"] = string.Join(',', servers.Select(server => Decode(server, "port"))),
        };
        foreach (var parameter in parts.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var pair = parameter.Split('=', 2) is { Length: 2 } both ? both : throw new FormatException();
            var name = Uri.UnescapeDataString(pair[0].Replace('+', ' '));

            // libpq keeps a plus sign. Where only a space makes sense, released addresses may have one for a space.
            given[name] = Uri.UnescapeDataString(Keywords.ContainsKey(name) ? pair[1] : pair[1].Replace('+', ' '));
        }

        var settings = new NpgsqlConnectionStringBuilder();
        SetServers(settings, given["host"].Split(','), given["port"].Split(','));
        foreach (var (name, value) in given.Where(pair => pair is { Key: not ("host" or "port"), Value: not "" }))
        {
            try
            {
                Set(settings, name, value);
            }
            catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
            {
                throw Refuse(name, "is not supported, or not with that value. docs/operations.md lists those that are");
            }
        }

        // libpq checks the server's certificate whenever it is told whom to trust.
        if (given.GetValueOrDefault("sslrootcert") is "system")
        {
            var isWeaker = given.ContainsKey("sslmode") && settings.SslMode is not SslMode.VerifyFull;
            settings.SslMode = isWeaker ? throw Refuse("sslmode", "must be verify-full with sslrootcert=system") : SslMode.VerifyFull;
        }
        else if (settings is { SslMode: SslMode.Require, RootCertificate: not null })
        {
            settings.SslMode = SslMode.VerifyCA;
        }

        return settings;
    }

    public static RevisionGridException Refuse(string parameter, string problem) =>
        RevisionGridException.Invalid("database", $"In --database, the parameter '{parameter}' {problem}.");

    private static void Set(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        switch (name, value)
        {
            case ("sslmode", _):
                settings["SSL Mode"] = value.Replace("-", "");
                break;
            case ("ssl", "true"):
                settings.SslMode = SslMode.Require;
                break;
            case ("connect_timeout", _):
                settings.Timeout = Math.Clamp(int.Parse(value, CultureInfo.InvariantCulture), 0, LongestTimeoutSeconds);
                break;
            case ("keepalives", "0" or "1"):
                settings.TcpKeepAlive = value is "1";
                break;
            case ("load_balance_hosts", "disable" or "random"):
                settings.LoadBalanceHosts = value is "random";
                break;
            case ("fallback_application_name", _):
                settings.ApplicationName ??= value;
                break;
            case ("require_auth", _):
                settings.RequireAuth = value
                    .ToUpperInvariant()
                    .Replace("SCRAM-SHA-256", "ScramSHA256")
                    .Replace("PASSWORD", "Password")
                    .Replace("NONE", "None");
                break;
            case ("sslrootcert", "system") or ("sslsni", "1") or ("sslcompression", "0") or ("client_encoding", "UTF8" or "utf8" or "auto"):
                // The driver does this unasked.
                break;
            default:
                settings[Keywords.GetValueOrDefault(name, name)] = value;
                break;
        }
    }

    private static void SetServers(NpgsqlConnectionStringBuilder settings, string[] hosts, string[] ports)
    {
        if (ports.Length != 1 && ports.Length != hosts.Length)
        {
            throw Refuse("port", "must give one port, or one for each host");
        }

        var servers = hosts.Select((host, i) => (Host: HostOf(host), Port: PortOf(ports[ports.Length == 1 ? 0 : i]))).ToList();
        if (servers is [var only])
        {
            (settings.Host, settings.Port) = only;
            return;
        }

        settings.Host = string.Join(
            ',',
            servers.Select(server => server.Host.Contains(':') ? $"[{server.Host}]:{server.Port}" : $"{server.Host}:{server.Port}")
        );
    }

    private static string HostOf(string given)
    {
        var sockets = Directory.Exists(DebianSockets) ? DebianSockets : "/tmp";
        return given is "" ? Environment.GetEnvironmentVariable("PGHOST") ?? sockets : given;
    }

    private static int PortOf(string given)
    {
        var text = given is "" ? Environment.GetEnvironmentVariable("PGPORT") ?? "5432" : given;
        return ushort.TryParse(text, CultureInfo.InvariantCulture, out var port) && port > 0
            ? port
            : throw Refuse("port", "must be a number from 1 to 65535");
    }

    private static string Decode(Match match, string part) => Uri.UnescapeDataString(match.Groups[part].Value);

    [GeneratedRegex(
        @"^postgres(ql)?://((?<user>[^:@/?]*)(:(?<password>[^@/]*))?@)?(?<servers>[^/?]*)(/(?<dbname>[^?]*))?(\?(?<query>.*))?$"
    )]
    private static partial Regex Parts();

    [GeneratedRegex(@"^(\[(?<host>[^\]]+)\]|(?<host>[^:@\[\]]*))(:(?<port>[0-9]*))?$")]
    private static partial Regex Server();
}
