using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;

namespace RevisionGrid.EndToEnd.Tests.Browser;

/// <summary>The exchange with the provider, followed with a cookie jar and no browser.</summary>
public sealed partial class ProviderTests
{
    [Fact]
    public async Task UserInfoConfinesAPersonAndNoFailureLetsThemIn()
    {
        using var folder = new TemporaryFolder();
        await using var provider = await LocalProvider.Start();
        provider.WantsBasic = true;
        await using var silo = await Serve(folder, provider, ("CLIENT_AUTH", "client_secret_basic"), ("SITE_REQUIRED", "true"));

        Assert.Equal("?problem=Claims", await SignIn(silo, provider));
        provider.UserInfo = sub => Results.Json(new { sub, site = "North" });
        Assert.Equal("", await SignIn(silo, provider));
        Assert.Equal("?problem=Claims", await SignIn(silo, provider, site: Array.Empty<string>()));

        IResult[] failures = [Results.StatusCode(500), Results.Text("<html>"), Results.Json(new { sub = "another", site = "North" })];
        foreach (var failure in failures)
        {
            provider.UserInfo = _ => failure;
            Assert.Equal("?problem=Provider", await SignIn(silo, provider, site: "North"));
        }

        provider.RefusesPushes = true;
        Assert.Equal("?problem=Provider", await SignIn(silo, provider, site: "North"));
        await Eventually.Get(
            () => Task.FromResult(silo.Errors),
            log => log.Contains("REVISIONGRID_OIDC_PAR=false", StringComparison.Ordinal)
        );
        Assert.Contains("unauthorized_client", silo.Errors);
        Assert.DoesNotContain(provider.ClientSecret[..32], silo.Errors);
    }

    [Fact]
    public async Task PushingAndUserInfoCanBeTurnedOff()
    {
        using var folder = new TemporaryFolder();
        await using var provider = await LocalProvider.Start();
        (provider.RefusesPushes, provider.UserInfo) = (true, _ => Results.StatusCode(500));
        await using var silo = await Serve(folder, provider, ("PAR", "false"), ("USERINFO", "false"));

        Assert.Equal("", await SignIn(silo, provider));
        Assert.Equal("?problem=Claims", await SignIn(silo, provider, site: Array.Empty<string>()));
    }

    private static async Task<SiloProcess> Serve(TemporaryFolder folder, LocalProvider provider, params (string, string)[] settings)
    {
        (string Name, string Value)[] all =
        [
            ("AUTHORITY", provider.Issuer),
            ("CLIENT_ID", LocalProvider.ClientId),
            ("CLIENT_SECRET", provider.ClientSecret),
            ("TENANT", "Test Health"),
            .. settings,
        ];
        var silo = new SiloProcess(
            ["serve", "--data", folder.Path, "--urls", "http://127.0.0.1:0"],
            all.ToDictionary(setting => $"REVISIONGRID_OIDC_{setting.Name}", setting => setting.Value)
        );
        await silo.WaitForUrl();
        return silo;
    }

    /// <summary>Returns the query of the page on which a governor ends up, which is empty if they were let in.</summary>
    private static async Task<string> SignIn(SiloProcess silo, LocalProvider provider, object? site = null)
    {
        provider.Accounts["someone"] = new() { ["roles"] = "revisiongrid.governor" };
        if (site is not null)
        {
            provider.Accounts["someone"]["site"] = site;
        }

        using var browser = new HttpClient();
        var token = FormToken().Match(await browser.GetStringAsync($"{silo.Url}/sign-in")).Groups[1].Value;
        var page = await Post(new($"{silo.Url}/{Dashboard.Links.SignInWithProvider}"), "__RequestVerificationToken", token);
        return (page.AbsolutePath == "/authorize" ? await Post(page, "account", "someone") : page).Query;

        async Task<Uri> Post(Uri address, string name, string value)
        {
            using var response = await browser.PostAsync(address, new FormUrlEncodedContent([new(name, value)]));
            Assert.Equal(HttpStatusCode.OK, response.StatusCode);
            return response.RequestMessage.RequestUri;
        }
    }

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)\"")]
    private static partial Regex FormToken();
}
