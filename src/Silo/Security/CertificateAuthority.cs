using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RevisionGrid.Silo.Security;

/// <summary>A private authority for one cluster, kept in a folder of its own that no silo or client needs.</summary>
internal sealed class CertificateAuthority(X509Certificate2 root, DateTimeOffset now) : IDisposable
{
    private const string KeyFile = "ca.key";
    private const int AuthorityYears = 10;

    // Clocks differ a little, and a certificate must be valid at once on all of them.
    private static readonly TimeSpan Backdating = TimeSpan.FromHours(1);

    public static CertificateAuthority OpenOrCreate(string folder, DateTimeOffset now)
    {
        var (certificateFile, keyFile) = (Path.Combine(folder, TlsIdentity.AuthorityFile), Path.Combine(folder, KeyFile));
        if (!File.Exists(certificateFile))
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = Request($"RevisionGrid authority {RandomNumberGenerator.GetHexString(8)}", key, X509KeyUsageFlags.KeyCertSign);
            request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
            using var created = request.CreateSelfSigned(now - Backdating, now.AddYears(AuthorityYears));
            Write(keyFile, key.ExportPkcs8PrivateKeyPem());
            Write(certificateFile, created.ExportCertificatePem());
        }

        try
        {
            return new(X509Certificate2.CreateFromPemFile(certificateFile, keyFile), now);
        }
        catch (Exception error) when (error is CryptographicException or IOException or ArgumentException)
        {
            throw RevisionGridException.Invalid("out", $"The authority in '{folder}' cannot be read: {error.Message}");
        }
    }

    /// <summary>Writes what a silo needs, or a client if one is named, and returns when it expires.</summary>
    public DateTimeOffset Issue(string folder, string? client, int days)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request(
            client is null ? "RevisionGrid silo" : $"RevisionGrid client {client}",
            key,
            X509KeyUsageFlags.DigitalSignature
        );
        var uses = new OidCollection { new Oid(TlsIdentity.ClientUse) };
        if (client is null)
        {
            var names = new SubjectAlternativeNameBuilder();
            names.AddDnsName(TlsIdentity.SiloName);
            request.CertificateExtensions.Add(names.Build());
            uses.Add(new Oid(TlsIdentity.ServerUse));
        }

        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(uses, critical: false));
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(root, includeKeyIdentifier: true, includeIssuerAndSerial: false)
        );
        var end = now.AddDays(days) < root.NotAfter ? now.AddDays(days) : root.NotAfter;
        using var certificate = request.Create(root, now - Backdating, end, RandomNumberGenerator.GetBytes(16));
        Write(Path.Combine(folder, TlsIdentity.AuthorityFile), root.ExportCertificatePem());
        Write(Path.Combine(folder, TlsIdentity.KeyFile), key.ExportPkcs8PrivateKeyPem());
        Write(Path.Combine(folder, TlsIdentity.CertificateFile), certificate.ExportCertificatePem());
        return end;
    }

    public void Dispose() => root.Dispose();

    private static CertificateRequest Request(string name, ECDsa key, X509KeyUsageFlags usage)
    {
        var subject = new X500DistinguishedNameBuilder();
        subject.AddCommonName(name);
        var request = new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private static void Write(string path, string pem)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows() && path.EndsWith(".key", StringComparison.Ordinal))
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new StreamWriter(path, options);
        file.WriteLine(pem);
    }
}
