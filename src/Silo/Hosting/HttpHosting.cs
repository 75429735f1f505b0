using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.HttpOverrides;

namespace RevisionGrid.Silo.Hosting;

/// <summary>Where the web server listens, with what certificate, and behind which proxies.</summary>
internal static class HttpHosting
{
    private const string CertificateSection = "Kestrel:Certificates:Default";

    public static void AddHttp(this WebApplicationBuilder builder, HostSettings settings)
    {
        var urls = Split(settings.Urls) is { Length: > 0 } given
            ? given
            : throw RevisionGridException.Invalid("urls", $"--urls needs an address, such as {HostSettings.DefaultUrls}.");
        var addresses = urls.Select(url => Check(url, "urls")).ToList();
        if (settings.MetricsUrl is { } metrics)
        {
            var own = Check(metrics, "metrics-url");
            addresses.Add(
                own.Port != 0 && addresses.TrueForAll(address => address.Port != own.Port)
                    ? own
                    : throw RevisionGridException.Invalid("metrics-url", "--metrics-url needs a port of its own.")
            );
            urls = [.. urls, metrics];
        }

        if (addresses.Exists(address => address.Scheme == "https") != settings.HttpsCertificate is not null)
        {
            throw RevisionGridException.Invalid(
                "https-certificate",
                "An https address in --urls and --https-certificate go together. Give both or neither."
            );
        }

        if (settings is { HttpsKey: not null, HttpsCertificate: null })
        {
            throw RevisionGridException.Invalid("https-key", "--https-key needs --https-certificate.");
        }

        if (settings.HttpsCertificate is { } certificate)
        {
            CheckCertificate(certificate, settings.HttpsKey ?? certificate);
            builder.Configuration[$"{CertificateSection}:Path"] = Path.GetFullPath(certificate);
            builder.Configuration[$"{CertificateSection}:KeyPath"] = Path.GetFullPath(settings.HttpsKey ?? certificate);
        }

        builder
            .WebHost.UseUrls(urls)
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;

                // The server refuses a longer line with no body. Below this, the API can state its own limit.
                kestrel.Limits.MaxRequestLineSize = 8 * Limits.AddressBytes;
            });
    }

    /// <summary>Whether keys and cases would cross a network in clear.</summary>
    public static bool IsExposed(HostSettings settings) =>
        settings.TrustedProxies.Count == 0
        && Split(settings.Urls)
            .Select(BindingAddress.Parse)
            .Any(address => address.Scheme == "http" && !IPAddress.IsLoopback(AddressOf(address.Host)!));

    public static void UseTrustedProxies(this WebApplication app, HostSettings settings)
    {
        if (settings.TrustedProxies.Count > 0)
        {
            var options = new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.All };
            options.KnownProxies.Clear();
            options.KnownIPNetworks.Clear();
            settings.TrustedProxies.ToList().ForEach(options.KnownIPNetworks.Add);
            app.UseForwardedHeaders(options);
        }
    }

    private static string[] Split(string urls) => urls.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    // Given any other name, the server would listen on every interface without saying so.
    private static IPAddress? AddressOf(string host) =>
        host switch
        {
            "localhost" => IPAddress.Loopback,
            "*" or "+" => IPAddress.Any,
            _ => IPAddress.TryParse(host, out var address) && !host.Contains("]:", StringComparison.Ordinal) ? address : null,
        };

    private static BindingAddress Check(string url, string option)
    {
        try
        {
            if (
                BindingAddress.Parse(url) is { Scheme: "http" or "https", PathBase: "", Port: >= 0 and <= IPEndPoint.MaxPort } parsed
                && parsed is not { Host: "localhost", Port: 0 }
                && AddressOf(parsed.Host) is { } address
            )
            {
                Listeners.Check(new(address, parsed.Port), option);
                return parsed;
            }
        }
        catch (FormatException)
        {
            // Refused below, like any other address that cannot be used.
        }

        throw RevisionGridException.Invalid(
            option,
            $"--{option} has '{url}', but needs http or https, an IP address or localhost, "
                + $"and a port, with no path: for example {HostSettings.DefaultUrls}."
        );
    }

    private static void CheckCertificate(string certificate, string key)
    {
        try
        {
            X509Certificate2.CreateFromPemFile(certificate, key).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw RevisionGridException.Invalid(
                "https-certificate",
                $"--https-certificate and --https-key must be a PEM certificate and its unencrypted key. {error.Message}"
            );
        }
    }
}
