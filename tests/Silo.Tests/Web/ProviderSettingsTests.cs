using System.Text.Json;
using Microsoft.Extensions.Configuration;
using RevisionGrid.Silo.Web;

namespace RevisionGrid.Silo.Tests.Web;

public sealed class ProviderSettingsTests
{
    private const string Least = "AUTHORITY=https://login.example|CLIENT_ID=grid|";
    private const string Viewer = "'roles':'revisiongrid.viewer'";

    [Fact]
    public void NoSettingMeansNoProvider() => Assert.Null(Read(""));

    [Theory]
    [InlineData("CLIENT_ID=grid|TENANT=t", "AUTHORITY")]
    [InlineData("AUTHORITY=http://login.example|CLIENT_ID=grid|TENANT=t", "AUTHORITY")]
    [InlineData("AUTHORITY=https://login.example|TENANT=t", "CLIENT_ID")]
    [InlineData(Least, "TENANT")]
    [InlineData(Least + "TENANT=t|TENANT_CLAIM=org", "TENANT")]
    [InlineData(Least + "TENANT=t|SITE_CLAM=ward", "SITE_CLAM")]
    [InlineData(Least + "TENANT=t|SITE_REQUIRED=yes", "SITE_REQUIRED")]
    [InlineData(Least + "TENANT=t|CLIENT_AUTH=basic", "CLIENT_AUTH")]
    [InlineData(Least + "TENANT=t|CLIENT_AUTH=client_secret_basic", "CLIENT_SECRET")]
    public void AMissingOrMisspeltSettingIsNamed(string settings, string field) =>
        Assert.Equal("REVISIONGRID_OIDC_" + field, Assert.Throws<RevisionGridException>(() => Read(settings)).Field);

    [Fact]
    public void GroupsMapToTheHighestRoleAndTheFixedTenantCannotBeClaimedAway()
    {
        var settings = Read(Least + "TENANT=Ours|ROLE_CLAIM=groups|VIEWERS=staff|GOVERNORS=board; CN=AI,OU=Groups|SITE_CLAIM=ward");

        var person = Map(
            settings,
            "'groups':['staff','CN=AI,OU=Groups'],'roles':'revisiongrid.admin','tenant':'Theirs','ward':[' North '],'email':'a@example.org'"
        );

        Assert.Equal(("Ours", Role.Governor, "North", "a@example.org"), (person.Tenant, person.Role, person.Site, person.Name));
        Assert.Equal(person, SignInCookie.Person(SignInCookie.ForPerson(person, DateTimeOffset.UnixEpoch)));
        Assert.Equal("oidc:issuer#7", person.Id);
    }

    [Theory]
    [InlineData("'org':'t'", "", "'roles'")]
    [InlineData("'org':'t','roles':[]", "'roles':'revisiongrid.admin'", "'roles'")]
    [InlineData("'org':'t','roles':{'revisiongrid.admin':false}", "", "'roles'")]
    [InlineData("'org':'t','_claim_names':{'roles':'a'}", "", "distributed")]
    [InlineData(Viewer, "", "'org'")]
    [InlineData(Viewer + ",'org':['a','b']", "", "'org'")]
    [InlineData(Viewer + ",'org':true", "", "'org'")]
    [InlineData(Viewer + ",'org':'a'", "'org':'b'", "'org'")]
    [InlineData(Viewer + ",'org':'a','site':'North'", "'site':'South'", "'site'")]
    public void ClaimsThatLeaveAccessInDoubtAreRefused(string token, string userInfo, string named) =>
        Assert.Contains(named, Assert.Throws<RevisionGridException>(() => Map(Read(Least + "TENANT_CLAIM=org"), token, userInfo)).Message);

    [Theory]
    [InlineData("'site':[]")]
    [InlineData("'Site':[]")]
    [InlineData("'site':null")]
    [InlineData("'site':[null]")]
    [InlineData("'site':' '")]
    [InlineData("'site':{}")]
    [InlineData("'site':false")]
    [InlineData("'site':7")]
    [InlineData("'site':['a','b']")]
    [InlineData("'_claim_names':{'site':'a'},'_claim_sources':{'a':{'JWT':'x.y.z'}}")]
    [InlineData("'_claim_names':['site']")]
    public void ASiteThatIsNotOneNameIsRefusedInEitherSource(string site)
    {
        var settings = Read(Least + "TENANT=t");

        Assert.Contains("'site'", Assert.Throws<RevisionGridException>(() => Map(settings, $"{Viewer},{site}")).Message);
        Assert.Contains("'site'", Assert.Throws<RevisionGridException>(() => Map(settings, Viewer, site)).Message);
    }

    [Fact]
    public void NoSiteMeansEverySiteUnlessOneIsRequired()
    {
        var strict = Read(Least + "TENANT=t|SITE_REQUIRED=true");

        Assert.Null(Map(Read(Least + "TENANT=t"), Viewer).Site);
        Assert.Equal("North", Map(strict, Viewer, "'site':'North'").Site);
        Assert.Equal("site", Assert.Throws<RevisionGridException>(() => Map(strict, Viewer)).Field);
    }

    private static IEnumerable<string[]> Pairs(string text) =>
        text.Split('|', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2));

    private static ProviderSettings Read(string settings) =>
        ProviderSettings.Read(
            new ConfigurationBuilder()
                .AddInMemoryCollection(Pairs(settings).ToDictionary(pair => "REVISIONGRID_OIDC_" + pair[0], pair => pair[1]))
                .Build()
        );

    private static Caller Map(ProviderSettings settings, params string[] sources) =>
        settings.Map(new([.. sources.Select(members => JsonElement.Parse($"{{{members.Replace('\'', '"')}}}"))]), "issuer", "7");
}
