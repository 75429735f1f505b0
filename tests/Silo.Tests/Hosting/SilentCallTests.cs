using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Silo.Hosting;
using RevisionGrid.Silo.Tests.Security;

namespace RevisionGrid.Silo.Tests.Hosting;

public sealed class SilentCallTests(GatewaySilo gateway) : IClassFixture<GatewaySilo>
{
    private string Certificates => gateway.Files.PathOf("own/clients/triage");

    [Fact]
    public async Task AnUnansweredOutcomeIsSentAgainAndLearnedOnceButACorrectionIsNot()
    {
        var (port, delay) = (Ports.Free(), new FirstCallsHeld(nameof(ISiteGrain.Update), nameof(ISiteGrain.Correct)));
        await using var silo = new TestSilo
        {
            Adjust = OpenAt(port),
            Configure = builder => builder.Services.AddSingleton<IIncomingGrainCallFilter>(delay),
        };
        await silo.InitializeAsync();
        var model = (await silo.Model()).Split('/')[1];
        await using var grid = await GridClient.Connect(
            new()
            {
                Gateways = [$"127.0.0.1:{port}"],
                Certificates = Certificates,
                Tenant = TestSilo.Tenant,
                Key = silo.Admin.Key!,
                RetryFor = TimeSpan.Zero,
            }
        );
        var site = grid.Site(model, "north");
        await site.Predict(new() { Id = "a", Score = 0.2 });

        var correction = site.Correct(
            new()
            {
                Id = "a",
                Outcome = 0,
                Reason = "Coded wrongly.",
            }
        );
        await Eventually.Get(() => Task.FromResult(delay.Arrivals), arrivals => arrivals.ContainsKey(nameof(ISiteGrain.Correct)));
        await site.Update(new() { Id = "a", Outcome = 1 });
        await Task.WhenAll(delay.Release(nameof(ISiteGrain.Correct)), correction);

        var late = await Assert.ThrowsAsync<RevisionGridException>(() => delay.Release(nameof(ISiteGrain.Update)));
        Assert.Equal(ErrorKind.Conflict, late.Kind);
        Assert.Equal(1, delay.Arrivals[nameof(ISiteGrain.Correct)]);
        Assert.Equal(0, (await site.GetCase("a")).Outcome);
    }

    [Fact]
    public async Task AGatewayThatHangsIsLeftOutUntilItAnswersUnlessNoOtherDoes()
    {
        var (hung, absent) = (Ports.Free(), Ports.Free());
        using var listener = new TcpListener(IPAddress.Loopback, hung);
        listener.Start();
        var (some, none) = (ListOf(hung, gateway.GatewayPort), ListOf(hung, absent));
        Assert.Equal([hung, gateway.GatewayPort], await PortsOf(some));

        // On a busy machine the sound gateway can be late too.
        await Eventually.Get(() => PortsOf(some, doubt: true), ports => ports.SequenceEqual([gateway.GatewayPort]));
        listener.Stop();
        Assert.Equal([gateway.GatewayPort], await PortsOf(some));
        Assert.Equal([hung, absent], await PortsOf(none, doubt: true));

        await using var silo = new TestSilo { Adjust = OpenAt(hung) };
        await silo.InitializeAsync();
        await Eventually.Get(() => PortsOf(some), ports => ports.Count == 2);
    }

    private static async Task<List<int>> PortsOf(GatewayList list, bool doubt = false)
    {
        if (doubt)
        {
            list.Doubt();
        }

        return [.. (await list.GetGateways()).Select(uri => uri.Port)];
    }

    private GatewayList ListOf(params int[] ports) =>
        new(GatewayList.Parse([.. ports.Select(port => $"127.0.0.1:{port}")]), TlsIdentity.Load(Certificates), TimeProvider.System);

    private Func<HostSettings, HostSettings> OpenAt(int port) =>
        settings => settings with { GatewayPort = port, Certificates = gateway.Files.PathOf("own/silo") };

    /// <summary>Holds the first call of each named method, as a frozen gateway would.</summary>
    private sealed class FirstCallsHeld(params string[] methods) : IIncomingGrainCallFilter
    {
        private readonly Dictionary<string, (TaskCompletionSource Released, TaskCompletionSource<Task> Running)> held =
            methods.ToDictionary(method => method, _ => (new TaskCompletionSource(), new TaskCompletionSource<Task>()));

        public ConcurrentDictionary<string, int> Arrivals { get; } = new();

        /// <returns>The held call's own result.</returns>
        public Task Release(string method)
        {
            held[method].Released.SetResult();
            return held[method].Running.Task.Unwrap();
        }

        public async Task Invoke(IIncomingGrainCallContext context)
        {
            if (
                !held.TryGetValue(context.MethodName, out var call)
                || Arrivals.AddOrUpdate(context.MethodName, 1, (_, count) => count + 1) > 1
            )
            {
                await context.Invoke();
                return;
            }

            await call.Released.Task;
            call.Running.SetResult(context.Invoke());
            await call.Running.Task.Unwrap();
        }
    }
}
