using System.Collections.Concurrent;
using System.Net;
using RevisionGrid.Grains;

namespace RevisionGrid.EndToEnd.Tests.Cluster;

/// <summary>
/// One caller for each site, who sends cases and outcomes without pause and records what was acknowledged. Only the rest is ever repeated.
/// </summary>
internal sealed class Traffic : IDisposable
{
    public const string IdPrefix = "patient-";

    private const int Sites = 16;

    private readonly LocalCluster cluster;
    private readonly ConcurrentQueue<(SimulatedCase Case, Prediction Answer)>[] acknowledged =
    [
        .. Enumerable.Range(0, Sites).Select(_ => new ConcurrentQueue<(SimulatedCase, Prediction)>()),
    ];
    private readonly Task[] callers;
    private volatile Routing routing;
    private volatile bool finishing;
    private volatile bool abandoned;

    /// <param name="grid">If given, every fourth caller uses it instead of HTTP, and must never see an error.</param>
    public Traffic(LocalCluster cluster, int[] silos, GridClient? grid = null)
    {
        (this.cluster, routing) = (cluster, new(silos, new()));
        callers = [.. Enumerable.Range(0, Sites).Select(site => Task.Run(() => Call(site, site % 4 == 0 ? grid : null)))];
    }

    /// <summary>Sends to these silos from now on, as a load balancer would, and gives up on requests that others hold.</summary>
    public void RouteTo(params int[] silos) => Interlocked.Exchange(ref routing, new(silos, new())).Ended.SetResult();

    public async Task AwaitEverySite()
    {
        // A round that began before this call proves nothing, so each site must finish another.
        var targets = acknowledged.Select((cases, site) => cases.Count + (2 * BatchOf(site))).ToArray();
        await Eventually.Get(
            () => Task.FromResult(Enumerable.Range(0, Sites).Count(site => acknowledged[site].Count < targets[site])),
            behind => behind == 0 || callers.Any(caller => caller.IsCompleted)
        );
        await Task.WhenAll(callers.Where(caller => caller.IsCompleted));
    }

    /// <summary>Stops, and holds each site's journal and posterior to the record.</summary>
    public async Task AssertNothingLostOrLearnedTwice()
    {
        await AwaitEverySite();
        finishing = true;
        await Task.WhenAll(callers);

        var (api, model) = (
            cluster.Api(routing.Silos[0]),
            await new ModelCatalog(cluster.Database).Get(GrainKey.Of(LocalCluster.Tenant).WithModel("triage"))
        );
        foreach (var (site, record) in acknowledged.Index())
        {
            var key = model.Key.WithSite($"s{site}");
            var row = await cluster.Database.Read(connection => SiteTable.Find(connection, model, key));
            var entries = await new SiteJournal(cluster.Database, row!.Id, key)
                .After(0)
                .SelectMany(stored => stored.Entries().Select(item => item.Entry))
                .ToListAsync();
            Assert.Equal(
                record.Select(item => (item.Case.Id, item.Answer.Risk)),
                entries.OfType<Predicted>().Select(entry => (entry.Case.Id, entry.Case.Answer.Risk))
            );
            Assert.Equal(
                record.Select(item => (item.Case.Id, item.Case.Outcome == 1, true)),
                entries.OfType<OutcomeChanged>().Select(entry => (entry.Id, entry.After.Event, entry.Learns))
            );
            var status = await UntilAcknowledged<SiteStatus>(silo => silo.Get($"{LocalCluster.Model}/sites/s{site}"));
            Assert.Equal(SimulatedCases.Posterior(LocalCluster.Spec, record.Select(item => item.Case)), status.Coefficients);
        }

        var total = acknowledged.Sum(record => record.Count);
        Assert.Equal(total, (await UntilAcknowledged<ModelMetrics>(silo => silo.Get($"{LocalCluster.Model}/metrics"))).Served.Cases);
        Assert.Equal(total, (await api.AssertVerifies(LocalCluster.Model)).Predictions);
        Assert.All([IdPrefix, cluster.Key, "Password="], secret => Assert.DoesNotContain(secret, cluster.Logs));
        Assert.DoesNotContain("Refused an outside call", cluster.Logs);
    }

    public void Dispose() => abandoned = finishing = true;

    private static int BatchOf(int site) => site % 4 == 1 ? 10 : 1;

    private async Task Call(int site, GridClient? grid)
    {
        var grain = grid?.Site("triage", $"s{site}");
        for (var round = 0; !finishing; round++)
        {
            var cases = SimulatedCases
                .Make((site * 1_000_000) + round, BatchOf(site), shift: 0.5, $"s{site}")
                .ConvertAll(item => item with { Id = IdPrefix + item.Id });
            var answers = grain is not null
                ? [await grain.Predict(cases[0].Prediction)]
                : await Post<Prediction>("predictions", cases.ConvertAll(item => item.Prediction));
            _ = grain is not null
                ? [await grain.Update(cases[0].Result)]
                : await Post<OutcomeReceipt>("outcomes", cases.ConvertAll(item => item.Result));
            cases.Zip(answers).ToList().ForEach(acknowledged[site].Enqueue);

            // Leaves some of a small machine to the silo that is starting.
            await Task.Delay(20);
        }
    }

    private async Task<T[]> Post<T>(string route, IReadOnlyList<object> items) =>
        items is [var one]
            ? [await UntilAcknowledged<T>(silo => silo.Post($"{LocalCluster.Model}/{route}", one))]
            : await UntilAcknowledged<T[]>(silo => silo.Post($"{LocalCluster.Model}/{route}", items));

    private async Task<T> UntilAcknowledged<T>(Func<ApiClient, Task<Reply>> send)
    {
        for (; !abandoned; await Task.Delay(100))
        {
            var (silos, ended) = routing;
            var sent = send(cluster.Api(silos[Random.Shared.Next(silos.Length)]));
            await Task.WhenAny(sent, ended.Task);
            if (sent.IsCompletedSuccessfully)
            {
                var reply = await sent;
                if (reply.Status is not HttpStatusCode.ServiceUnavailable)
                {
                    return reply.As<T>();
                }

                Assert.NotNull(reply.Headers.RetryAfter);
            }
        }

        throw new OperationCanceledException();
    }

    private sealed record Routing(int[] Silos, TaskCompletionSource Ended);
}
