using System.Net;
using System.Security.Cryptography.X509Certificates;
using RevisionGrid.Silo.Tests.Cli;

namespace RevisionGrid.Silo.Tests.Hosting;

public sealed class HttpHostingTests
{
    [Fact]
    public async Task ServesHttpsWithTheGivenCertificate()
    {
        using var files = new Workspace();
        await files.Run("certificates", "--out", files.PathOf("tls"));
        await using var silo = new TestSilo
        {
            Adjust = settings =>
                settings with
                {
                    Urls = "https://127.0.0.1:0",
                    HttpsCertificate = files.PathOf("tls/silo/tls.crt"),
                    HttpsKey = files.PathOf("tls/silo/tls.key"),
                },
        };
        await silo.InitializeAsync();
        using var expected = X509Certificate2.CreateFromPem(files.Read("tls/silo/tls.crt"));
        using var http = new HttpClient(
            new HttpClientHandler
            {
                ServerCertificateCustomValidationCallback = (_, presented, _, _) => expected.Thumbprint == presented?.Thumbprint,
            }
        );

        Assert.StartsWith("https://", silo.Url);
        Assert.Equal("ready", await http.GetStringAsync($"{silo.Url}/readyz"));
    }

    [Theory]
    [InlineData("127.0.0.1/32", true)]
    [InlineData("127.0.0.2/32", false)]
    public async Task BelievesOnlyATrustedProxy(string proxy, bool believed)
    {
        await using var silo = new TestSilo { Adjust = settings => settings with { TrustedProxies = [IPNetwork.Parse(proxy)] } };
        await silo.InitializeAsync();
        using var http = new HttpClient(new HttpClientHandler { AllowAutoRedirect = false });
        http.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");
        http.DefaultRequestHeaders.Add("X-Forwarded-Host", "grid.example");
        http.DefaultRequestHeaders.Add("X-Forwarded-Prefix", "/risk");

        using var response = await http.GetAsync(silo.Url);

        Assert.Equal(
            believed ? "https://grid.example/risk/sign-in" : $"{silo.Url}/sign-in",
            response.Headers.Location!.GetLeftPart(UriPartial.Path)
        );
    }
}
