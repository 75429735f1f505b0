using Microsoft.Extensions.DependencyInjection;
using Orleans.Core.Internal;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;
using RevisionGrid.Silo.Tests.Grains;

namespace RevisionGrid.Silo.Tests.Security;

public sealed class GatewayTests(GatewaySilo gateway) : IClassFixture<GatewaySilo>
{
    private static readonly PredictionRequest Case = new() { Id = "a", Score = 0.2 };

    private TestSilo Silo => gateway.Silo;

    [Fact]
    public async Task AServiceGetsTheAnswersThatHttpGives()
    {
        var model = await gateway.Model();
        await using var grid = await gateway.Connect((await Silo.Client(Role.Service)).Key!);
        var site = grid.Site(model, "North");

        var prediction = await site.Predict(Case);
        var receipt = await site.Update(new() { Id = "a", Outcome = 1 });
        var batch = await site.PredictMany([Case with { Id = "b" }, Case with { Id = "c", Score = 37 }]);

        Assert.Equal(prediction, await Silo.Admin.Post<Prediction>($"models/{model}/predictions", Case with { Site = "north" }));
        Assert.Equal(OutcomeStatus.Learned, receipt.Status);
        Assert.True(batch[0].Value!.Risk > prediction.Risk);
        Assert.Equal("score", batch[1].Error!.Field);
        await Refused(ErrorKind.Conflict, () => site.Predict(Case with { Score = 0.3 }));
    }

    [Fact]
    public async Task AViewerGetsTheFiguresThatHttpGives()
    {
        var model = await gateway.Model();
        await Silo.Admin.Feed($"models/{model}", SimulatedCases.Make(1, 300));
        await using var grid = await gateway.Connect((await Silo.Client(Role.Viewer)).Key!);

        var (verdict, trend) = (await grid.Model(model).GetVerdict(new()), await grid.Model(model).GetTrend(new()));

        Assert.Equal(300, verdict.Cases);
        Assert.Equivalent(await Silo.Admin.Get<ModelVerdict>($"models/{model}/verdict"), verdict, strict: true);
        Assert.Equivalent(await Silo.Admin.Get<ModelTrend>($"models/{model}/trend"), trend, strict: true);
        Assert.Equal(verdict.Benefit.Effect, (await grid.Tenant.GetOverview()).Single(one => one.Model == model).Benefit.Effect);
    }

    [Fact]
    public async Task ACallIsHeldToItsKeysTenantRoleAndSite()
    {
        var model = await gateway.Model();
        var key = (await Silo.Client(Role.Service, site: "north")).Key!;
        await using var grid = await gateway.Connect(key);
        await using var stranger = await gateway.Connect((await Silo.Client(Role.Admin, tenant: "Another")).Key!);
        await grid.Site(model, "north").Predict(Case);

        await Refused(ErrorKind.Forbidden, () => grid.Site(model, "south").Predict(Case));
        await Refused(ErrorKind.Forbidden, () => grid.Site(model, "north").GetCase("a"));
        await Refused(ErrorKind.Forbidden, () => grid.Tenant.CreateKey(new() { Role = Role.Admin }));
        await Refused(ErrorKind.NotFound, () => stranger.Site(model, "north").GetCase("a"));

        await Silo.Admin.Send(HttpMethod.Delete, $"keys/{key.Split('_')[1]}");
        await Refused(ErrorKind.Unauthenticated, () => grid.Site(model, "north").Predict(Case));
    }

    [Fact]
    public async Task AClientCannotNameItsOwnCallerOrPassForASilo()
    {
        var model = await gateway.Model();
        await using var unknown = await gateway.Connect("not a key");
        await using var viewer = await gateway.Connect((await Silo.Client(Role.Viewer)).Key!);
        var admin = new Caller
        {
            Tenant = TestSilo.Tenant,
            Id = "x",
            Name = "x",
            Role = Role.Admin,
        };

        foreach (var seal in new object[] { new byte[32], Array.Empty<byte>(), "" })
        {
            RequestContext.Set(ClusterSeal.Context, seal);
            await Refused(ErrorKind.Unauthenticated, () => admin.Act(() => unknown.Site(model, "north").Predict(Case)));
            await Refused(ErrorKind.Forbidden, () => admin.Act(() => viewer.Site(model, "north").Predict(Case)));
        }
    }

    [Fact]
    public async Task EvenAnAdminReachesOnlyThePublicContract()
    {
        var model = await gateway.Model();
        await using var grid = await gateway.Connect(Silo.Admin.Key!);
        await grid.Site(model, "north").Predict(Case);
        var (key, grains) = (GrainKey.Of(TestSilo.Tenant).WithModel(model), grid.Grains);

        await Refused(ErrorKind.Forbidden, () => grains.SiteInternals(key.WithSite("north")).GetLearner(served: false));
        await Refused(ErrorKind.Forbidden, () => grains.SiteInternals(key.WithSite("north")).GetAnswer("a"));
        await Refused(ErrorKind.Forbidden, () => grains.GetGrain<IModelInternals>(key.ToString()).Exchange(1, 1, null, 0));
        await Refused(ErrorKind.Forbidden, () => grains
                .GetGrain<IImportGrain>(key.ToString())
                .Send(
                    new()
                    {
                        Fingerprint = "f",
                        Offset = 0,
                        Cases = [],
                    }
                ));
        await Refused(ErrorKind.Forbidden, () => grains.GetGrain<IManagementGrain>(0).GetHosts());
        await Refused(ErrorKind.Forbidden, () =>
            grid.Site(model, "north").AsReference<IGrainManagementExtension>().DeactivateOnIdle().AsTask()
        );
        await Refused(ErrorKind.Invalid, () => grains.GetGrain<ITenantGrain>(key.ToString()).GetModels());

        // The grains' own calls on its behalf go through.
        Assert.Equal(1, Assert.Single((await grid.Model(model).GetDetails()).Sites).Cases);
    }

    [Fact]
    public async Task NoKeyOrSealIsLeftInACallForItsAnswerToCarryBack()
    {
        var seen = new System.Collections.Concurrent.ConcurrentQueue<(object? Key, object? Seal)>();
        var port = Ports.Free();
        await using var silo = new TestSilo
        {
            Adjust = settings => settings with { GatewayPort = port, Certificates = gateway.Files.PathOf("own/silo") },
            Configure = builder =>
                builder.Services.AddSingleton<IIncomingGrainCallFilter>(
                    new Onlooker(() => seen.Enqueue((RequestContext.Get(GridClient.KeyContext), RequestContext.Get(ClusterSeal.Context))))
                ),
        };
        await silo.InitializeAsync();
        var model = (await silo.Model()).Split('/')[1];
        await using var grid = await GridClient.Connect(
            new()
            {
                Gateways = [$"localhost:{port}"],
                Certificates = gateway.Files.PathOf("own/clients/triage"),
                Tenant = TestSilo.Tenant,
                Key = silo.Admin.Key!,
            }
        );

        // The first attempt is committed but fails, so the client's retry is among the calls.
        var database = (FaultyDatabase)silo.Services.GetRequiredService<Database>();
        database.NextAppend = Fault.AfterWrite;
        await grid.Site(model, "north").Predict(Case);

        Assert.Null(database.NextAppend);
        Assert.Equal(1, Assert.Single((await grid.Model(model).GetDetails()).Sites).Cases);
        Assert.All(seen, call => Assert.Null(call.Key));
        Assert.Equal([0], seen.Select(call => call.Seal).OfType<byte[]>().SelectMany(seal => seal).Distinct());
    }

    [Fact]
    public async Task BothEndsRefuseACertificateFromAnotherAuthority()
    {
        var files = gateway.Files;
        await files.Run("certificates", "--out", files.PathOf("other"), "--client", "trusting", "--client", "wary");
        File.AppendAllText(files.PathOf("other/clients/trusting/ca.crt"), files.Read("own/authority/ca.crt"));

        await Refused(ErrorKind.Unavailable, () => gateway.Connect(Silo.Admin.Key!, certificates: "other/clients/trusting"));
        Assert.False(
            TlsIdentity
                .Load(files.PathOf("other/clients/wary"))
                .Accepts(TlsIdentity.Load(files.PathOf("own/silo")).Certificate, asSilo: true)
        );
    }

    private static async Task Refused(ErrorKind kind, Func<Task> call) =>
        Assert.Equal(kind, (await Assert.ThrowsAsync<RevisionGridException>(call)).Kind);

    private sealed class Onlooker(Action look) : IIncomingGrainCallFilter
    {
        public Task Invoke(IIncomingGrainCallContext context)
        {
            if (context.Grain is SiteGrain)
            {
                look();
            }

            return context.Invoke();
        }
    }
}
