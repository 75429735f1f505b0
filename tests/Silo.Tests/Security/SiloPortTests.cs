using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using RevisionGrid.Silo.Tests.Cli;

namespace RevisionGrid.Silo.Tests.Security;

/// <summary>A silo greets a peer that it admits, so one byte tells whether a connection got in.</summary>
public sealed class SiloPortTests : IDisposable
{
    private readonly Workspace files = new();
    private readonly int port = Ports.Free();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task OnlyASilosCertificateOpensTheSiloPort()
    {
        await files.Run("certificates", "--out", files.PathOf("own"), "--client", "triage");
        await files.Run("certificates", "--out", files.PathOf("other"));
        await using var silo = new TestSilo
        {
            Database = Postgres.NewDatabase(),
            Adjust = settings => settings with { SiloPort = port, Certificates = files.PathOf("own/silo") },
        };
        await silo.InitializeAsync();

        Assert.True(await IsGreeted(OverTls("own/silo")));
        Assert.False(await IsGreeted(OverTls("own/clients/triage")));
        Assert.False(await IsGreeted(OverTls("other/silo")));
        Assert.False(await IsGreeted(OverTls(null)));
    }

    [Fact]
    public async Task TheEmbeddedSiloHearsNobody()
    {
        await using var silo = new TestSilo { Adjust = settings => settings with { SiloPort = port } };
        await silo.InitializeAsync();

        Assert.False(await IsGreeted(Task.FromResult));
    }

    private Func<Stream, Task<Stream>> OverTls(string? folder) =>
        async stream =>
        {
            var tls = new SslStream(stream);
            await tls.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    TargetHost = TlsIdentity.SiloName,
                    LocalCertificateSelectionCallback = (_, _, _, _, _) =>
                        folder is null ? null! : TlsIdentity.Load(files.PathOf(folder)).Certificate,
                    RemoteCertificateValidationCallback = (_, peer, _, _) =>
                        TlsIdentity.Load(files.PathOf("own/silo")).Accepts((X509Certificate2)peer!, asSilo: true),
                }
            );
            return tls;
        };

    private async Task<bool> IsGreeted(Func<Stream, Task<Stream>> secure)
    {
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync(IPAddress.Loopback, port);
            await using var stream = await secure(client.GetStream());
            return await stream.ReadAsync(new byte[1]) == 1;
        }
        catch (Exception error)
            when (error
                    is IOException
                        or AuthenticationException
                        or SocketException { SocketErrorCode: SocketError.ConnectionReset or SocketError.Shutdown }
            )
        {
            return false;
        }
    }
}
