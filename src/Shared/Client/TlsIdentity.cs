using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace RevisionGrid;

/// <summary>A silo's or client's certificate, and the one authority whose certificates it accepts.</summary>
internal sealed class TlsIdentity
{
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    /// <summary>The name in every silo's certificate, and in no client's. Addresses can then change without a new certificate.</summary>
    public const string SiloName = "silo.revisiongrid.internal";

    public const string ServerUse = "1.3.6.1.5.5.7.3.1";
    public const string ClientUse = "1.3.6.1.5.5.7.3.2";

    private readonly X509Certificate2Collection authorities;

    private TlsIdentity(X509Certificate2 certificate, X509Certificate2Collection authorities) =>
        (Certificate, this.authorities) = (certificate, authorities);

    public X509Certificate2 Certificate { get; }

    public static TlsIdentity Load(string folder)
    {
        TlsIdentity identity;
        try
        {
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(Path.Combine(folder, AuthorityFile));
            using var pem = X509Certificate2.CreateFromPemFile(Path.Combine(folder, CertificateFile), Path.Combine(folder, KeyFile));

            // Windows cannot use a key for TLS as it comes from a PEM file.
            identity = new(X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null), authorities);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw RevisionGridException.Invalid(
                "certificates",
                $"The folder '{folder}' must hold {AuthorityFile}, {CertificateFile} "
                    + $"and {KeyFile}, as `revisiongrid certificates` makes them. {error.Message}"
            );
        }

        return identity.Accepts(identity.Certificate, asSilo: false)
            ? identity
            : throw RevisionGridException.Invalid(
                "certificates",
                $"The certificate in '{folder}' is out of date (it ends on {identity.Certificate.NotAfter:yyyy-MM-dd}), or is not "
                    + "from the authority beside it."
            );
    }

    public bool Accepts(X509Certificate2 peer, bool asSilo)
    {
        using var chain = new X509Chain { ChainPolicy = Policy() };
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(asSilo ? ServerUse : ClientUse));
        return chain.Build(peer) && (!asSilo || peer.MatchesHostname(SiloName, allowWildcards: false, allowCommonName: false));
    }

    /// <summary>For either end of a connection.</summary>
    public TlsOptions Options(bool peerIsSilo) =>
        new()
        {
            LocalCertificate = Certificate,
            RemoteCertificateMode = RemoteCertificateMode.RequireCertificate,
            ClientCertificateMode = RemoteCertificateMode.RequireCertificate,
            RemoteCertificateValidation = (peer, _, _) => Accepts(peer, peerIsSilo),

            // The default policy would fetch whatever address a stranger's certificate names as its issuer.
            OnAuthenticateAsServer = (_, server) =>
                ((SslServerAuthenticationOptions)server.SslServerAuthenticationOptions).CertificateChainPolicy = Policy(),
            OnAuthenticateAsClient = (_, client) =>
            {
                client.TargetHost = SiloName;
                ((SslClientAuthenticationOptions)client.SslClientAuthenticationOptions).CertificateChainPolicy = Policy();
            },
        };

    /// <summary>For a handshake with a silo outside Orleans.</summary>
    public SslClientAuthenticationOptions ClientOptions() =>
        new()
        {
            TargetHost = SiloName,
            ClientCertificates = [Certificate],
            CertificateChainPolicy = Policy(),
        };

    private X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }
}
