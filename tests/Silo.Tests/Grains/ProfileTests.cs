using System.Net;

namespace RevisionGrid.Silo.Tests.Grains;

public class ProfileTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private static readonly ModelProfile Profile = new()
    {
        Owner = "Stroke unit",
        IntendedUse = "Adults, on admission.\nTo choose a ward.",
        OutcomeDefinition = "Death within 14 days.",
    };

    [Fact]
    public async Task AProfileIsAuditedOnceAndOutlivesTheSpecAndARestart()
    {
        var model = await silo.Model();
        Assert.Equal(new(), await silo.Admin.Get<ModelProfile>($"{model}/profile"));

        Assert.Equal(Profile, (await silo.Admin.Put($"{model}/profile", Profile with { Owner = " Stroke unit " })).As<ModelProfile>());
        await silo.Admin.Put($"{model}/profile", Profile);
        Assert.Equal(HttpStatusCode.OK, (await silo.Admin.Put(model, """{"thresholds": [0.2]}""")).Status);
        await silo.Restart();

        Assert.Equal(Profile, await silo.Admin.Get<ModelProfile>($"{model}/profile"));
        Assert.DoesNotContain("Stroke unit", (await silo.Admin.Get($"{model}/spec")).Text);
        var audit = await silo.Admin.Get<Page<AuditEntry>>($"audit?model={model["models/".Length..]}&search=profile.changed");
        Assert.Contains("Owner: \"Stroke unit\"", Assert.Single(audit.Items).Detail);
        await silo.Admin.AssertVerifies(model);
    }

    [Fact]
    public async Task ARefusedProfileChangesNothing()
    {
        var model = await silo.Model();
        await silo.Admin.Put($"{model}/profile", Profile);

        (await silo.Admin.Put($"{model}/profile", new { intendedUse = new string('x', 2001) })).AssertRefused(
            HttpStatusCode.BadRequest,
            "intendedUse"
        );
        var confined = await silo.Client(Role.Governor, site: "north");
        Assert.Equal(HttpStatusCode.Forbidden, (await confined.Put($"{model}/profile", new { owner = "North" })).Status);

        Assert.Equal(Profile, await confined.Get<ModelProfile>($"{model}/profile"));
    }
}

[OnPostgres]
public sealed class ProfileTestsOnPostgres(TestSilo silo) : ProfileTests(silo);
