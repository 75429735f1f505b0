using System.Collections.Concurrent;
using System.Net;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>Work over more sites than fit in memory, or in one call. `bench sites` does the same at the limit.</summary>
public class ManySiteTests
{
    private const int Sites = 60;

    private static readonly SimulatedCase[] Cases =
    [
        .. Enumerable.Range(0, Sites).SelectMany(site => SimulatedCases.Make(site, 2, site: $"s{site}")),
    ];
    private static readonly long SiteBytes = SiteMemory.BytesOf(new RevisionModel(new()));

    [Fact]
    public async Task AChangeOfModeThatWasCutShortReachesEverySiteAfterARestart()
    {
        await using var silo = await Start(grid => grid with { ChangePatience = TimeSpan.Zero });
        var model = await silo.Model();
        await silo.Admin.Feed(model, Cases, batch: Cases.Length);

        var change = await silo.Admin.Post<ChangeResult>($"{model}/mode", new { mode = "shadow", reason = "Doubt" });
        await silo.Restart();

        Assert.Equal(ChangeStatus.Applied, change.Status);
        Assert.Equal(
            SiteMode.Shadow,
            (
                await silo.Admin.Post<Prediction>(
                    $"{model}/predictions",
                    new
                    {
                        site = "s59",
                        id = "new",
                        score = 0.1,
                    }
                )
            ).Mode
        );
        var details = await Eventually.Get(() => silo.Admin.Get<ModelDetails>(model), found => found.SitesPending == 0);
        Assert.Equal(Enumerable.Repeat(SiteMode.Shadow, Sites), details.Sites.Select(site => site.Mode));
        Assert.Equal(Sites + 1, (await silo.Admin.Get<Page<AuditEntry>>("audit?search=mode.changed")).Items.Count);
        await silo.Admin.AssertVerifies(model);
    }

    [Fact]
    public async Task AChangeOfModeThatFailsChangesNoSite()
    {
        await using var silo = await Start(grid => grid);
        var model = await silo.Model();
        await silo.Admin.Feed(model, Cases, batch: Cases.Length);
        ((FaultyDatabase)silo.Services.GetRequiredService<Database>()).NextWrite = Fault.BeforeWrite;

        Assert.False((await silo.Admin.Post($"{model}/mode", new { mode = "shadow", reason = "Doubt" })).Status is HttpStatusCode.OK);

        Assert.All((await silo.Admin.Get<ModelDetails>(model)).Sites, site => Assert.Equal(SiteMode.Live, site.Mode));
    }

    [Fact]
    public async Task OnlyAFewSitesWaitForTheirModelAtOnce()
    {
        var exchanges = new SlowExchanges();
        await using var silo = new TestSilo
        {
            RoundInterval = TimeSpan.FromMilliseconds(200),
            Configure = builder => builder.Services.AddSingleton<IIncomingGrainCallFilter>(exchanges),
        };
        await silo.InitializeAsync();

        await silo.Admin.Feed(await silo.Model(), Cases, batch: Cases.Length);

        await Eventually.Get(() => Task.FromResult(exchanges.Calls.DistinctBy(call => call.Site).Count()), heard => heard == Sites);
        Assert.InRange(exchanges.Calls.Max(call => call.Waiting), 1, 16);
    }

    [Fact]
    public async Task ManySharesAreStoredAPageAtATime()
    {
        await using var silo = await Start(grid => grid);
        var key = GrainKey.Of(TestSilo.Tenant).WithModel((await silo.Model()).Split('/')[1]);
        var model = await silo.Services.GetRequiredService<ModelCatalog>().Get(key);
        var pool = await SharePool.Load(silo.Services.GetRequiredService<Database>(), model, new());
        var share = Array.ConvertAll(new SiteLearner(model.Design).Share(), _ => 1.0);

        for (var site = 1; site <= 250; site++)
        {
            await pool.Put(site, share);
        }

        var totals = Assert.Single(await silo.Query<byte[]>("select totals from models"));
        Assert.Equal(200, StoredNumbers.Read(totals).FirstOrDefault());
    }

    [Fact]
    public async Task IdleSitesMakeRoomAndLoseNothing()
    {
        await using var silo = await Start(grid => grid with { SiteMemoryBytes = 10 * SiteBytes });
        var model = await silo.Model();

        await silo.Admin.Feed(model, Cases, batch: 40);

        var active = await silo
            .Services.GetRequiredService<IGrainFactory>()
            .GetGrain<IManagementGrain>(0)
            .GetActiveGrains(GrainType.Create("site"));
        Assert.InRange(active.Count, 1, 10);
        Assert.Equal(Cases.Length, (await silo.Admin.Get<ModelMetrics>($"{model}/metrics")).Served.Cases);
        await silo.Admin.AssertVerifies(model);
    }

    [Fact]
    public async Task ASiteIsRefusedWhenNoneMakesRoom()
    {
        var timers = new Microsoft.Extensions.Time.Testing.FakeTimeProvider();
        var (memory, model, asked) = (new SiteMemory(new() { SiteMemoryBytes = SiteBytes, Timers = timers }), new RevisionModel(new()), 0);
        using var busy = await memory.Reserve(model, () => asked++);

        var second = memory.Reserve(model, () => { });
        timers.Advance(TimeSpan.FromMinutes(1));

        Assert.Equal((ErrorKind.Overloaded, 1), ((await Assert.ThrowsAsync<RevisionGridException>(() => second)).Kind, asked));
    }

    [Fact]
    public async Task AnImportThatCannotFitIsRefusedBeforeItFillsTheMemory()
    {
        await using var silo = await Start(grid => grid with { SiteMemoryBytes = 10 * SiteBytes });
        var levels = string.Join(',', Enumerable.Range(0, 20));
        var model = await silo.Model($$"""{"variables": [{"name": "ward", "levels": [{{levels}}]}]}""");

        var reply = await silo.Admin.Post(
            $"{model}/imports",
            new
            {
                fingerprint = "f",
                offset = 0,
                cases = Cases.Select(item => new
                {
                    item.Site,
                    item.Id,
                    item.Score,
                }),
            }
        );

        Assert.Equal(HttpStatusCode.BadRequest, reply.Status);
        Assert.Contains("has memory to import", reply.Text);
    }

    private static async Task<TestSilo> Start(Func<GridOptions, GridOptions> adjust)
    {
        var silo = new TestSilo { Adjust = settings => settings with { Grid = adjust(settings.Grid) } };
        await silo.InitializeAsync();
        return silo;
    }

    private sealed class SlowExchanges : IIncomingGrainCallFilter
    {
        private int waiting;

        public ConcurrentQueue<(object? Site, int Waiting)> Calls { get; } = [];

        public async Task Invoke(IIncomingGrainCallContext context)
        {
            if (context.MethodName == nameof(IModelInternals.Exchange))
            {
                Calls.Enqueue((context.Request.GetArgument(0), Interlocked.Increment(ref waiting)));
                await Task.Delay(300);
                Interlocked.Decrement(ref waiting);
            }

            await context.Invoke();
        }
    }
}
