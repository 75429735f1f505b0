using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class ServeCommandTests : IDisposable
{
    private readonly Workspace files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("--urls 5080", "--urls has '5080'")]
    [InlineData("--urls http://127.0.0.1:port", "--urls has")]
    [InlineData("--urls http://127.0.0.1:99999", "--urls has")]
    [InlineData("--urls http://127.0.0.1:0/grid", "with no path")]
    [InlineData("--urls ;", "--urls needs an address")]
    [InlineData("--urls https://127.0.0.1:0", "--https-certificate go together")]
    [InlineData("--urls https://127.0.0.1:0 --https-certificate missing.pem", "must be a PEM certificate")]
    [InlineData("--urls http://127.0.0.1:BUSY", "already in use. Choose another with --urls")]
    [InlineData("--urls http://127.0.0.1:0 --silo-port BUSY", "already in use. Choose another with --silo-port")]
    [InlineData("--urls http://127.0.0.1:0 --metrics-url http://127.0.0.1:0", "a port of its own")]
    [InlineData("--silo-port 0", "from 1 to 65535")]
    [InlineData("--trusted-proxy proxy", "not an IP address or a network")]
    [InlineData("--gateway-port BUSY", "The gateway needs certificates")]
    [InlineData("--gateway-port BUSY --certificates missing", "must hold ca.crt")]
    [InlineData("--advertise 0.0.0.0", "the one address")]
    [InlineData("--database Host=127.0.0.1", "not both")]
    public async Task SettingsThatCannotWorkAreRefusedByName(string options, string expected)
    {
        using var busy = new TcpListener(IPAddress.Loopback, 0);
        busy.Start();

        (await Serve(options.Replace("BUSY", $"{((IPEndPoint)busy.LocalEndpoint).Port}").Split(' '))).Failed(2, expected);
    }

    [Fact]
    public void SiloTrafficOffLoopbackNeedsCertificates() =>
        Assert.Contains(
            "off loopback needs certificates",
            Assert
                .Throws<RevisionGridException>(() => new Silo.Hosting.SiloNetwork(new() { Advertise = IPAddress.Parse("192.0.2.1") }))
                .Message
        );

    [Fact]
    public async Task CertificatesAreKeptUntilRenewedAndAnUnfitOneIsRefused()
    {
        string[] make = ["certificates", "--out", files.PathOf("tls"), "--days", "30"];
        files.Clock = new FakeTimeProvider(DateTimeOffset.UtcNow.AddDays(-31));
        await files.Run(make);
        var authority = files.Read("tls/authority/ca.crt");

        files.Clock = TimeProvider.System;
        Assert.Contains("silo: kept", (await files.Run([.. make, "--client", "triage"])).Text);
        (await Serve("--certificates", files.PathOf("tls/silo"))).Failed(2, "out of date");
        (await Serve("--certificates", files.PathOf("tls/clients/triage"))).Failed(2, "is a client's");
        (await files.Run([.. make, "--client", "../silo"])).Failed(2, "--client");

        await files.Run([.. make, "--renew"]);
        Assert.Equal(authority, files.Read("tls/authority/ca.crt"));
        Assert.True(
            TlsIdentity
                .Load(files.PathOf("tls/clients/triage"))
                .Accepts(TlsIdentity.Load(files.PathOf("tls/silo")).Certificate, asSilo: true)
        );
        Assert.True(
            OperatingSystem.IsWindows()
                || File.GetUnixFileMode(files.PathOf("tls/authority/ca.key")) == (UnixFileMode.UserRead | UnixFileMode.UserWrite)
        );
    }

    private Task<CommandResult> Serve(params string[] options) =>
        files.Run(["serve", "--data", files.PathOf("data"), .. options]).WaitAsync(TimeSpan.FromMinutes(2));
}
