using System.Net;
using Microsoft.Extensions.DependencyInjection;

namespace RevisionGrid.Silo.Tests.Security;

public sealed class AdmissionTests
{
    [Fact]
    public async Task AFloodFillsOnlyItsOwnTenantsLine()
    {
        const int Admitted = 2 + 16;
        var stall = new Stall();
        await using var silo = new TestSilo
        {
            Adjust = settings => settings with { TenantPlaces = 2 },
            Configure = builder => builder.Services.AddSingleton<IIncomingGrainCallFilter>(stall),
        };
        await silo.InitializeAsync();
        var (model, neighbour) = (await silo.Model(), await silo.Client(Role.Admin, tenant: "Neighbour"));
        await neighbour.Put(model, "{}");

        var flood = Enumerable
            .Range(0, 50)
            .Select(i =>
                silo.Admin.Post(
                    $"{model}/predictions",
                    new
                    {
                        site = "stalled",
                        id = $"{i}",
                        score = 0.1,
                    }
                )
            )
            .ToList();
        await Eventually.Get(() => Task.FromResult(flood.Count(reply => reply.IsCompleted)), answered => answered == 50 - Admitted);

        Assert.Equal(20, (await neighbour.Feed(model, SimulatedCases.Make(1, 20), batch: 1)).Count);
        stall.SetResult();
        var refused = (await Task.WhenAll(flood)).Where(reply => reply.Status != HttpStatusCode.OK).ToList();
        Assert.Equal(50 - Admitted, refused.Count);
        Assert.All(refused, reply =>
            Assert.Equal((HttpStatusCode.TooManyRequests, TimeSpan.FromSeconds(1)), (reply.Status, reply.Headers.RetryAfter?.Delta))
        );
        Assert.Equal(Admitted, (await silo.Admin.Get<SiteStatus>($"{model}/sites/stalled")).Cases);
    }

    private sealed class Stall() : TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously), IIncomingGrainCallFilter
    {
        public async Task Invoke(IIncomingGrainCallContext context)
        {
            await (context.TargetId.ToString().EndsWith("/stalled", StringComparison.Ordinal) ? Task : Task.CompletedTask);
            await context.Invoke();
        }
    }
}
