using System.Security.Claims;
using Microsoft.Extensions.Configuration;
using RevisionGrid.Silo.Web;

namespace RevisionGrid.Silo.Tests.Web;

public sealed class ProviderSettingsTests
{
    private const string Least = "AUTHORITY=https://login.example|CLIENT_ID=grid|";

    [Fact]
    public void NoSettingMeansNoProvider() => Assert.Null(Read(""));

    [Theory]
    [InlineData("CLIENT_ID=grid|TENANT=t", "AUTHORITY")]
    [InlineData("AUTHORITY=http://login.example|CLIENT_ID=grid|TENANT=t", "AUTHORITY")]
    [InlineData("AUTHORITY=https://login.example|TENANT=t", "CLIENT_ID")]
    [InlineData(Least, "TENANT")]
    [InlineData(Least + "TENANT=t|TENANT_CLAIM=org", "TENANT")]
    [InlineData(Least + "TENANT=t|SITE_CLAM=ward", "SITE_CLAM")]
    public void AMissingOrMisspeltSettingIsNamed(string settings, string field) =>
        Assert.Equal("REVISIONGRID_OIDC_" + field, Assert.Throws<RevisionGridException>(() => Read(settings)).Field);

    [Fact]
    public void GroupsMapToTheHighestRoleAndTheFixedTenantCannotBeClaimedAway()
    {
        var settings = Read(Least + "TENANT=Ours|ROLE_CLAIM=groups|VIEWERS=staff|GOVERNORS=board; CN=AI,OU=Groups|SITE_CLAIM=ward");

        var person = settings.Map(
            Token("sub=7|groups=staff|groups=CN=AI,OU=Groups|roles=revisiongrid.admin|tenant=Theirs|ward= North |email=a@example.org")
        );

        Assert.Equal(("Ours", Role.Governor, "North", "a@example.org"), (person.Tenant, person.Role, person.Site, person.Name));
        Assert.Equal(person, SignInCookie.Person(SignInCookie.ForPerson(person)));
        Assert.NotEqual(person.Id, settings.Map(Token("sub=8|groups=staff|email=a@example.org")).Id);
    }

    [Theory]
    [InlineData("sub=7|org=t", "'roles'")]
    [InlineData("sub=7|roles=revisiongrid.viewer", "'org'")]
    [InlineData("sub=7|roles=revisiongrid.viewer|org=a|org=b", "'org'")]
    [InlineData("sub=7|roles=revisiongrid.viewer|org=t|site=a|site=b", "'site'")]
    [InlineData("sub=7|roles=revisiongrid.viewer|org=t|site=", "'site'")]
    public void ClaimsThatLeaveAccessInDoubtAreRefused(string claims, string named) =>
        Assert.Contains(named, Assert.Throws<RevisionGridException>(() => Read(Least + "TENANT_CLAIM=org").Map(Token(claims))).Message);

    private static IEnumerable<string[]> Pairs(string text) =>
        text.Split('|', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2));

    private static ProviderSettings Read(string settings) =>
        ProviderSettings.Read(
            new ConfigurationBuilder()
                .AddInMemoryCollection(Pairs(settings).ToDictionary(pair => "REVISIONGRID_OIDC_" + pair[0], pair => pair[1]))
                .Build()
        );

    private static ClaimsPrincipal Token(string claims) =>
        new(new ClaimsIdentity(Pairs(claims).Select(pair => new Claim(pair[0], pair[1]))));
}
