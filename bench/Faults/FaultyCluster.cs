using Npgsql;
using RevisionGrid.EndToEnd.Tests.Cluster;

namespace RevisionGrid.Bench.Faults;

/// <summary>Two silos that reach their own PostgreSQL, and each other, through proxies. A silo that exits is started again.</summary>
internal sealed class FaultyCluster : IAsyncDisposable
{
    public const int Size = 2;

    private readonly PostgresServer server = new();
    private readonly CancellationTokenSource closing = new();
    private readonly int[] hiddenPorts = [.. Enumerable.Range(0, Size).Select(_ => Ports.Free())];
    private readonly LoopbackProxy?[] links = new LoopbackProxy[Size];
    private readonly WriteCutter writes;
    private readonly BitFlipper bits;
    private volatile Task linkMended = Task.CompletedTask;
    private Task supervising = Task.CompletedTask;
    private int evictions;

    public FaultyCluster()
    {
        var direct = server.CreateDatabase();
        (writes, bits) = (new(server.Port), new(direct));
        var proxied = new NpgsqlConnectionStringBuilder(direct) { Port = writes.Port, SslMode = SslMode.Disable }.ConnectionString;
        Silos = new(direct)
        {
            // Orleans's own setting moves the listener, which leaves the advertised port to a proxy.
            Variables = place =>
                new()
                {
                    ["REVISIONGRID_DATABASE"] = proxied,
                    ["Orleans__Endpoints__SiloListeningEndpoint"] = $"127.0.0.1:{hiddenPorts[place]}",
                },
        };
    }

    public LocalCluster Silos { get; }

    public int Evictions => evictions;

    /// <summary>Ends early only if a silo exits for a reason that no fault explains.</summary>
    public Task Supervising => supervising;

    public async Task Begin()
    {
        var begun = Silos.Begin(Size);
        await Task.WhenAll(Enumerable.Range(0, Size).Select(place => OpenLink(place, begun)).Append(begun));
        supervising = Task.WhenAny(Enumerable.Range(0, Size).Select(Supervise)).Unwrap();
    }

    /// <summary>An outage ends only once the cluster is whole again.</summary>
    public async Task Inject(Fault fault, TimeSpan longestOutage)
    {
        var random = new Random(fault.Seed);
        var (silo, duration) = (Silos[random.Next(Size)], longestOutage * (0.1 + (0.9 * random.NextDouble())));
        switch (fault.Kind)
        {
            case FaultKind.Kill:
                await silo.Kill();
                break;
            case FaultKind.Freeze:
                await silo.Signal("STOP");
                await Task.Delay(duration);
                await silo.Signal("CONT");
                break;
            case FaultKind.CutLink:
                await (linkMended = Task.Delay(duration));
                break;
            case FaultKind.DatabaseRestart:
                await Task.Run(server.Crash);
                await Task.Delay(duration / 3);
                await Task.Run(server.Start);
                break;
            case FaultKind.FailedWrite or FaultKind.UncertainWrite or FaultKind.LateWrite:
                await writes.Inject(fault.Kind, random);
                break;
            default:
                await bits.Inject(fault.Kind, random);
                break;
        }

        while (fault.IsOutage && !await IsWhole())
        {
            await Task.Delay(200, closing.Token);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await supervising.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Silos.DisposeAsync();
        Array.ForEach(links, link => link?.Dispose());
        writes.Dispose();
        server.Dispose();
        closing.Dispose();
    }

    private async Task<bool> IsWhole()
    {
        try
        {
            return await Enumerable
                .Range(0, Size)
                .ToAsyncEnumerable()
                .AllAsync(
                    async (place, _) =>
                        (await Silos.Api(place).Get("/readyz")).Status is System.Net.HttpStatusCode.OK
                        && await Silos.Members(place) is [.., SiloStatus.Active]
                );
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException or RevisionGridException)
        {
            return false;
        }
    }

    private async Task Supervise(int place)
    {
        const int KilledCode = 128 + 9;
        var (stop, hadStarted) = (closing.Token, true);
        while (true)
        {
            while (!Silos[place].HasExited)
            {
                await Task.Delay(100, stop);
            }

            // A silo that cannot reach its database as it starts says so and exits, and that may be a cut write's doing.
            var (code, log) = (await Silos[place].Exit(), Silos[place].Errors);
            var wasEvicted = code == 1 && log.Contains("evicted");
            if (code != KilledCode && !wasEvicted && (hadStarted || log.Contains("Unhandled exception")))
            {
                throw new InvalidOperationException($"A silo exited with code {code}: {log[Math.Max(0, log.Length - 4000)..]}");
            }

            Interlocked.Add(ref evictions, wasEvicted ? 1 : 0);
            links[place]?.Dispose();
            links[place] = null;
            stop.ThrowIfCancellationRequested();
            var started = Silos.Start(place);
            await OpenLink(place, started);
            await started.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            hadStarted = started.IsCompletedSuccessfully;
        }
    }

    // A silo checks that its advertised port is free before it listens, so the proxy comes second.
    private async Task OpenLink(int place, Task started)
    {
        while (!await LoopbackProxy.IsListening(hiddenPorts[place]))
        {
            if (started.IsCompleted)
            {
                // Either it has exited, or it joined with no proxy in front, and a cut link would cut nothing.
                await Task.WhenAny(Silos[place].Exit());
                Assert.True(Silos[place].HasExited, "The silo does not listen behind its proxy.");
                return;
            }

            await Task.Delay(50);
        }

        links[place] = new(Silos.SiloPort(place), hiddenPorts[place], (one, other) => Task.WhenAny(Pass(one, other), Pass(other, one)));
    }

    // As with a pulled cable, nothing arrives and nothing is closed.
    private async Task Pass(Stream from, Stream to)
    {
        var buffer = new byte[16_384];
        while (await from.ReadAsync(buffer) is > 0 and var count)
        {
            await linkMended;
            await to.WriteAsync(buffer.AsMemory(0, count));
        }

        await linkMended;
    }
}
