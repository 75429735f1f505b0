using System.Net;
using System.Reflection;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace RevisionGrid.Silo.Tests.Api;

public class AccessTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Secret = "Secret Hospital";
    private const string Case = $$"""{"site": "{{Secret}}", "id": "c1-0", "score": 0.5}""";
    private const string Period = """{"from": "2026-01", "to": "2026-12", "reason": "test"}""";
    private const string Reason = """{"reason": "test"}""";
    private const string Alias = """{"name": "other", "reason": "test"}""";
    private const string Mode = """{"mode": "shadow", "reason": "test"}""";

    // Written out, not read from the routes, so that a route's mistake is not the test's too. A new route must be added here.
    private static readonly Dictionary<string, (string Roles, string? Body)> Routes = new()
    {
        ["GET models/{model}/profile"] = ("viewer governor admin", null),
        ["PUT models/{model}/profile"] = ("governor admin", """{"owner": "test"}"""),
        ["POST models/{model}/preview"] = ("governor admin", """{"mode": "shadow"}"""),
        ["GET models"] = ("viewer governor admin", null),
        ["PUT models/{model}"] = ("admin", """{"thresholds": [0.5]}"""),
        ["GET models/{model}"] = ("viewer governor admin", null),
        ["GET models/{model}/spec"] = ("viewer service governor admin", null),
        ["GET models/{model}/metrics"] = ("viewer governor admin", null),
        ["GET models/{model}/verdict"] = ("viewer governor admin", null),
        ["GET models/{model}/trend"] = ("viewer governor admin", null),
        ["GET models/{model}/ward"] = ("viewer governor admin", null),
        ["GET models/{model}/sites/{site}/episodes/{episode}"] = ("governor admin", null),
        ["POST models/{model}/events"] = ("service admin", $$"""{"site": "{{Secret}}", "id": "c1-0"}"""),
        ["POST models/{model}/sites/{site}/set-aside/preview"] = ("governor admin", Period),
        ["POST models/{model}/sites/{site}/set-aside"] = ("governor admin", Period),
        ["POST models/{model}/sites/{site}/bring-back"] = ("governor admin", Period),
        ["POST models/{model}/sites/{site}/resume"] = ("governor admin", """{"reason": "test"}"""),
        ["GET models/{model}/versions"] = ("viewer governor admin", null),
        ["POST models/{model}/versions"] = ("governor admin", """{"spec": {}, "start": "fresh", "reason": "test"}"""),
        ["POST models/{model}/versions/preview"] = ("governor admin", "{}"),
        ["GET models/{model}/versions/{version:int}/comparison"] = ("governor admin", null),
        ["POST models/{model}/archive"] = ("governor admin", Reason),
        ["POST models/{model}/unarchive"] = ("governor admin", Reason),
        ["POST models/{model}/retire-unlisted"] = ("governor admin", Reason),
        ["POST models/{model}/imports/abandon"] = ("admin", Reason),
        ["DELETE models/{model}"] = ("admin", Reason),
        ["POST models/{model}/erasures"] = ("governor admin", $$"""{"site": "{{Secret}}", "id": "c1-0", "reason": "test"}"""),
        ["POST models/{model}/sites/{site}/retire"] = ("governor admin", Reason),
        ["POST models/{model}/sites/{site}/reinstate"] = ("governor admin", Reason),
        ["POST models/{model}/sites/{site}/aliases"] = ("governor admin", Alias),
        ["POST models/{model}/sites/{site}/aliases/remove"] = ("governor admin", Alias),
        ["POST models/{model}/sites/{site}/cases/{id}/void"] = ("governor admin", Reason),
        ["POST models/{model}/sites/{site}/cases/{id}/restore"] = ("governor admin", Reason),
        ["GET overview"] = ("viewer governor admin", null),
        ["POST models/{model}/imports"] = ("admin", """{"fingerprint": "f", "offset": 0, "cases": []}"""),
        ["POST models/{model}/predictions"] = ("service admin", Case),
        ["POST models/{model}/outcomes"] = ("service admin", $$"""{"site": "{{Secret}}", "id": "c1-0", "outcome": 1}"""),
        ["POST models/{model}/corrections"] = (
            "service admin",
            $$"""{"site": "{{Secret}}", "id": "c1-0", "outcome": null, "reason": "test"}"""
        ),
        ["GET models/{model}/sites/{site}"] = ("viewer governor admin", null),
        ["GET models/{model}/sites/{site}/history"] = ("viewer governor admin", null),
        ["GET models/{model}/sites/{site}/cases/{id}"] = ("governor admin", null),
        ["GET models/{model}/sites/{site}/cases/{id}/fhir"] = ("service governor admin", null),
        ["POST models/{model}/sites/{site}/preview"] = ("governor admin", """{"mode": "shadow"}"""),
        ["POST models/{model}/sites/{site}/mode"] = ("governor admin", Mode),
        ["POST models/{model}/mode"] = ("governor admin", Mode),
        ["PUT models/{model}/policy"] = ("governor admin", """{"minOutcomes": 9, "reason": "test"}"""),
        ["GET models/{model}/policy"] = ("viewer governor admin", null),
        ["GET models/{model}/policies"] = ("viewer governor admin", null),
        ["GET models/{model}/export"] = ("governor admin", null),
        ["POST models/{model}/verify"] = ("governor admin", null),
        ["POST models/{model}/repair"] = ("admin", "{}"),
        ["GET alerts"] = ("viewer governor admin", null),
        ["POST alerts/{id:long}/acknowledge"] = ("governor admin", """{"note": "test"}"""),
        ["GET proposals"] = ("viewer governor admin", null),
        ["POST proposals/{id:long}/decision"] = ("governor admin", """{"approve": true, "reason": "test"}"""),
        ["GET audit"] = ("governor admin", null),
        ["GET audit/export"] = ("governor admin", null),
        ["GET keys"] = ("admin", null),
        ["POST keys"] = ("admin", """{"role": "admin"}"""),
        ["DELETE keys/{id}"] = ("admin", null),
        ["GET webhooks"] = ("admin", null),
        ["POST webhooks"] = ("admin", """{"url": "http://127.0.0.1:9/never-called"}"""),
        ["DELETE webhooks/{id:long}"] = ("admin", null),
    };

    [Fact]
    public async Task EveryRouteGivesNothingToTheWrongKey()
    {
        var served = silo
            .Services.GetRequiredService<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(route => route.RoutePattern.RawText!.StartsWith("/api/", StringComparison.Ordinal))
            .Select(route =>
                $"{route.Metadata.GetRequiredMetadata<HttpMethodMetadata>().HttpMethods.Single()} "
                + $"{route.RoutePattern.RawText!["/api/v1/".Length..]}"
            );
        Assert.Equal(Routes.Keys.Order(), served.Order());

        var model = await silo.Model();
        await silo.Admin.Feed(model, SimulatedCases.Make(1, 300, shift: 3, site: Secret));
        await silo.Admin.Put($"{model}/policy", new { secondPerson = true, reason = "test" });
        var proposal = (await silo.Admin.Post<ChangeResult>($"{model}/sites/{Secret}/mode", Mode)).Proposal;
        var alert = (await silo.Admin.Get<Page<Alert>>("alerts")).Items[0].Id;
        var webhook = (await silo.Admin.Post<CreatedWebhook>("webhooks", Routes["POST webhooks"].Body)).Id;
        var byRole = await Task.WhenAll(
            Enum.GetValues<Role>().Select(async role => (Role: ContractJson.Name(role), Client: await silo.Client(role)))
        );
        var (otherSite, otherTenant) = (await silo.Client(Role.Admin, site: "elsewhere"), await silo.Client(Role.Admin, tenant: "Another"));
        var before = await Fingerprint(model);

        // The other tenant's PUT makes it a model of its own with the same name, so that goes last.
        foreach (var (route, (roles, body)) in Routes.OrderBy(route => route.Key == "PUT models/{model}"))
        {
            var path = route
                .Split(' ')[1]
                .Replace("models/{model}", model)
                .Replace("{site}", Secret)
                .Replace("{version:int}", "1")
                .Replace("cases/{id}", "cases/c1-0")
                .Replace("{id}", silo.Admin.Key![3..15])
                .Replace("{id:long}", $"{(route.Contains("alerts") ? alert : route.Contains("proposals") ? proposal : webhook)}");
            Task<Reply> Call(ApiClient client) => client.Send(new(route.Split(' ')[0]), path, body);

            Expect(await Call(new(() => silo.Url, null)), HttpStatusCode.Unauthorized);
            Expect(await Call(new(() => silo.Url, silo.Admin.Key![..^4] + "AAAA")), HttpStatusCode.Unauthorized);
            foreach (var (_, client) in byRole.Where(key => !roles.Contains(key.Role)))
            {
                Expect(await Call(client), HttpStatusCode.Forbidden);
            }

            var aboutOneSite =
                route.Contains("{site}") || body is not null || route.Contains("{id") || route.Contains("{version") || roles == "admin";
            Expect(await Call(otherSite), aboutOneSite ? HttpStatusCode.Forbidden : null);
            Expect(await Call(otherTenant), route.Contains('{') && route != "PUT models/{model}" ? HttpStatusCode.NotFound : null);

            void Expect(Reply reply, HttpStatusCode? status)
            {
                Assert.True(
                    status is null ? (int)reply.Status < 500 : reply.Status == status,
                    $"{route} gave {(int)reply.Status}: {reply.Text}"
                );
                Assert.False(
                    (int)reply.Status < 300
                        && (
                            reply.Text.Contains(Secret)
                            || reply.Text.Contains("\"predictions\":300")
                            || reply.Text.Contains("\"cases\":300")
                        ),
                    $"{route}: {reply.Text}"
                );
            }
        }

        foreach (
            var filtered in new[]
            {
                $"{model}/metrics",
                $"{model}/verdict",
                $"{model}/trend",
                "alerts",
                "proposals",
                "audit",
                "audit/export",
            }
        )
        {
            (await otherSite.Get($"{filtered}?site={Secret}")).AssertRefused(HttpStatusCode.Forbidden, "site");
        }

        Assert.Contains("\"status\":403", (await otherSite.Post($"{model}/predictions", $"[{Case}]")).Text);
        Assert.Equal(before, await Fingerprint(model));
    }

    [Fact]
    public async Task RevokedKeyStopsWorkingAtOnce()
    {
        var created = await silo.Admin.Post<CreatedKey>("keys", new { role = "viewer", name = "Quality office" });
        var viewer = new ApiClient(() => silo.Url, created.Key);
        Assert.Equal(HttpStatusCode.OK, (await viewer.Get("models")).Status);

        Assert.Equal(HttpStatusCode.NoContent, (await silo.Admin.Send(HttpMethod.Delete, $"keys/{created.Details.Id}")).Status);

        Assert.Equal(HttpStatusCode.Unauthorized, (await viewer.Get("models")).Status);
        Assert.DoesNotContain(created.Key[16..], (await silo.Admin.Get("keys")).Text + (await silo.Admin.Get("audit")).Text);
    }

    [Fact]
    public async Task GrainsCheckTheCallerThemselves()
    {
        var model = (await silo.Model()).Split('/')[1];
        var site = silo.Services.GetRequiredService<IGrainFactory>().Site(TestSilo.Tenant, model, "north");
        var service = new Caller
        {
            Tenant = TestSilo.Tenant,
            Id = "x",
            Name = "x",
            Role = Role.Service,
        };
        Task<Prediction> Predict() => site.Predict(new() { Id = "1", Score = 0.1 });
        async Task<ErrorKind> Refusal(Func<Task> call) => (await Assert.ThrowsAsync<RevisionGridException>(call)).Kind;

        Assert.Equal(ErrorKind.Unauthenticated, await Refusal(Predict));
        Assert.Equal(ErrorKind.Forbidden, await Refusal(() => (service with { Role = Role.Viewer }).Act(Predict)));
        Assert.Equal(ErrorKind.Forbidden, await Refusal(() => (service with { Site = "south" }).Act(Predict)));
        Assert.Equal(ErrorKind.NotFound, await Refusal(() => (service with { Tenant = "Another" }).Act(Predict)));
        Assert.Equal("north", (await service.Act(Predict)).Site);
        Assert.Equal(ErrorKind.Forbidden, await Refusal(() => service.Act(() => site.GetCases(null))));
        var governor = service with { Role = Role.Governor };
        Assert.Equal("1", Assert.Single(await governor.Act(() => site.GetCases(null))).Id);
        Assert.Empty(await governor.Act(() => site.GetCases("1")));
    }

    [Fact]
    public void EveryPublicGrainMethodNamesAPermission() =>
        Assert.All(
            typeof(ISiteGrain)
                .Assembly.GetExportedTypes()
                .Where(type => type.IsInterface && type.IsAssignableTo(typeof(IGrain)))
                .SelectMany(type => type.GetMethods()),
            method => Assert.NotNull(method.GetCustomAttribute<RequiresAttribute>())
        );

    [Theory]
    [InlineData("/healthz")]
    [InlineData("/readyz")]
    [InlineData("/openapi/v1.json")]
    public async Task NeedsNoKey(string path) =>
        Assert.Equal(HttpStatusCode.OK, (await new ApiClient(() => silo.Url, null).Get(path)).Status);

    // An export that a key may make is audited, and changes nothing else.
    private async Task<(string?, int)> Fingerprint(string model) =>
        (
            (await silo.Admin.AssertVerifies(model)).JournalHash,
            (await silo.Admin.Get<Page<AuditEntry>>("audit?limit=1000")).Items.Count(entry =>
                !entry.Action.EndsWith(".exported", StringComparison.Ordinal)
            )
        );
}
