using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Web;

namespace RevisionGrid.Silo.Tests.Web;

public sealed partial class SignInRouteTests(TestSilo silo) : IClassFixture<TestSilo>, IDisposable
{
    private readonly HttpClient client = new(new HttpClientHandler { AllowAutoRedirect = false, UseCookies = false });

    [Fact]
    public async Task ScriptsAndStylesAreServedWithTheirContent()
    {
        var page = await (await Get("/alerts", await SignIn(Role.Viewer))).Content.ReadAsStringAsync();

        var assets = Asset().Matches(page).Select(match => match.Groups[1].Value).ToList();
        Assert.Contains(assets, asset => asset.StartsWith("_framework/blazor.web", StringComparison.Ordinal));
        foreach (var asset in assets)
        {
            Assert.True((await client.GetByteArrayAsync($"{silo.Url}/{asset}")).Length > 100, asset);
        }
    }

    [Theory]
    [InlineData("/")]
    [InlineData("/setup/keys")]
    [InlineData("/export/audit")]
    [InlineData("/export/cases?model=m")]
    [InlineData("/_blazor")]
    public async Task NothingIsServedBeforeSigningIn(string path)
    {
        var response = await Get(path);

        Assert.Contains("/sign-in?", response.Headers.Location.OriginalString);
        Assert.Contains(response.Headers.GetValues("Content-Security-Policy"), policy =>
            policy.StartsWith("default-src 'self';", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("127.0.0.1", false)]
    [InlineData("localhost", false)]
    [InlineData("grid.hospital.example", true)]
    public async Task TheCookieIsSecureAwayFromLoopback(string host, bool secure)
    {
        var cookie = (await PostKey(await Key(Role.Viewer), host: host)).Headers.GetValues("Set-Cookie").Single();

        Assert.Equal(secure, cookie.Contains("; secure", StringComparison.Ordinal));
        Assert.Contains("; samesite=lax; httponly", cookie);
    }

    [Fact]
    public async Task AFormWithoutItsTokenDoesNotSignIn()
    {
        var response = await client.PostAsync($"{silo.Url}/sign-in/key", new FormUrlEncodedContent([new("key", await Key(Role.Admin))]));

        Assert.Equal("/sign-in?problem=Form", response.Headers.Location.OriginalString);
        Assert.False(response.Headers.Contains("Set-Cookie"));
    }

    [Theory]
    [InlineData("/site?model=a&site=b%2Fc", "/site?model=a&site=b%2Fc")]
    [InlineData("https://elsewhere.example/", "/")]
    [InlineData("//elsewhere.example/", "/")]
    [InlineData("/\\elsewhere.example/", "/")]
    [InlineData("/é", "/")]
    public async Task SigningInReturnsOnlyToThisSite(string asked, string given) =>
        Assert.Equal(given, (await PostKey(await Key(Role.Viewer), asked)).Headers.Location.OriginalString);

    [Fact]
    public async Task APageOfAnotherOriginCannotConnect()
    {
        var cookie = await SignIn(Role.Admin);

        Assert.Equal(HttpStatusCode.Forbidden, (await Get("/_blazor", cookie, origin: "http://127.0.0.1:1")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await Get("/_blazor", cookie, origin: silo.Url)).StatusCode);
    }

    [Fact]
    public async Task ExportsHoldToTheRoleTenantAndSite()
    {
        var path = await silo.Model();
        await silo.Admin.Post(
            $"{path}/predictions",
            """[{"site":"North","id":"ours","score":0.1},{"site":"South","id":"theirs","score":0.1}]"""
        );
        var export = $"/export/cases?model={path.Split('/')[1]}";

        var confined = await (await Get(export, await SignIn(Role.Governor, "North"))).Content.ReadAsStringAsync();

        Assert.Contains("North,ours", confined);
        Assert.DoesNotContain("theirs", confined);
        Assert.Equal(HttpStatusCode.Forbidden, (await Get(export, await SignIn(Role.Viewer))).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await Get("/export/audit", await SignIn(Role.Viewer))).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await Get(export, await SignIn(Role.Admin, tenant: "Another"))).StatusCode);
    }

    [Fact]
    public async Task TheApiDoesNotAcceptTheCookie() =>
        Assert.Equal(HttpStatusCode.Unauthorized, (await Get("/api/v1/models", await SignIn(Role.Admin))).StatusCode);

    [Fact]
    public void ASignInExpiresEvenIfItsPageStaysOpen()
    {
        var user = SignInCookie.ForKey("id", DateTimeOffset.UtcNow);

        Assert.True(SignInCookie.IsCurrent(user, DateTimeOffset.UtcNow.AddHours(7.9)));
        Assert.False(SignInCookie.IsCurrent(user, DateTimeOffset.UtcNow.AddHours(8.1)));
    }

    [Fact]
    public async Task SilosThatEachMakeTheNextCookieKeyAgreeOnOne()
    {
        await SignIn(Role.Viewer);
        var secrets = silo.Services.GetRequiredService<SharedSecrets>();
        var (first, second) = (new SharedKeyRing(secrets), new SharedKeyRing(secrets));
        var before = first.GetAllElements().Count;
        second.GetAllElements();

        first.StoreElement(new("first"), "a");
        second.StoreElement(new("second"), "b");

        Assert.Equal("first", Assert.Single(second.GetAllElements().Skip(before)).Name);
    }

    public void Dispose() => client.Dispose();

    [GeneratedRegex("(?:src|href)=\"(_[^\"]+)\"")]
    private static partial Regex Asset();

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)\"")]
    private static partial Regex FormToken();

    private static string Cookie(HttpResponseMessage response) => response.Headers.GetValues("Set-Cookie").Single().Split(';')[0];

    private async Task<string> Key(Role role, string site = null, string tenant = TestSilo.Tenant) =>
        (await silo.Services.GetRequiredService<KeyStore>().Create(tenant, new() { Role = role, Site = site }, "test")).Key;

    private async Task<string> SignIn(Role role, string site = null, string tenant = TestSilo.Tenant) =>
        Cookie(await PostKey(await Key(role, site, tenant)));

    private async Task<HttpResponseMessage> PostKey(string key, string returnUrl = "", string host = null)
    {
        var form = await Get("/sign-in");
        var token = FormToken().Match(await form.Content.ReadAsStringAsync()).Groups[1].Value;
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{silo.Url}/sign-in/key")
        {
            Headers = { { "Cookie", Cookie(form) } },
            Content = new FormUrlEncodedContent([new("key", key), new("returnUrl", returnUrl), new("__RequestVerificationToken", token)]),
        };
        request.Headers.Host = host;
        return await client.SendAsync(request);
    }

    private async Task<HttpResponseMessage> Get(string path, string cookie = null, string origin = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, silo.Url + path);
        foreach (var (name, value) in new[] { ("Cookie", cookie), ("Origin", origin) }.Where(header => header.Item2 is not null))
        {
            request.Headers.Add(name, value);
        }

        return await client.SendAsync(request);
    }
}
