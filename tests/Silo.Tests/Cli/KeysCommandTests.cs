using System.Net;
using RevisionGrid.Silo.Cli;

namespace RevisionGrid.Silo.Tests.Cli;

public class KeysCommandTests(TestSilo silo) : IClassFixture<TestSilo>
{
    [Fact]
    public async Task CreatesListsAndRevokesWhileASiloServes()
    {
        var (_, key) = await Keys(silo.Folder, "create", "--tenant", "New Trust", "--role", "viewer", "--site", "=West");
        var viewer = new ApiClient(() => silo.Url, key);
        Assert.Equal(HttpStatusCode.OK, (await viewer.Get("models")).Status);
        var listed = (await Keys(silo.Folder, "list", "--tenant", "new trust")).Text.Split('\n')[1].Split(',');
        Assert.Equal(["New Trust", "viewer", "'=West"], listed[1..4]);

        Assert.Equal(0, (await Keys(silo.Folder, "revoke", listed[0])).ExitCode);

        Assert.Equal(HttpStatusCode.Unauthorized, (await viewer.Get("models")).Status);
        Assert.Equal(2, (await Keys(silo.Folder, "revoke", "nothing")).ExitCode);
    }

    [Fact]
    public async Task RefusesADatabaseFromANewerVersion()
    {
        await silo.Execute("insert into schema_versions (scriptname, applied) values ('9999_future.sql', '2030-01-01')");

        var (exitCode, text) = await Keys(silo.Folder, "list");

        await silo.Execute("delete from schema_versions where scriptname = '9999_future.sql'");
        Assert.Equal(2, exitCode);
        Assert.Contains("newer RevisionGrid", text);
    }

    [Fact]
    public async Task CommandsThatStartTogetherMigrateOnce()
    {
        using var folder = new TemporaryFolder();

        var results = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => Task.Run(() => Keys(folder.Path, "create", "--tenant", "t", "--role", "admin")))
        );

        Assert.All(results, result => Assert.StartsWith("rg_", result.Text));
        Assert.Equal(4, (await Keys(folder.Path, "list")).Text.Split('\n').Length);
    }

    private static async Task<(int ExitCode, string Text)> Keys(string folder, params string[] arguments)
    {
        await using var text = new StringWriter();
        return (await CommandLine.Run(["keys", .. arguments, "--data", folder], text, text), text.ToString().Trim());
    }
}
