using System.Collections.Concurrent;
using System.Net;

namespace RevisionGrid.EndToEnd.Tests;

public sealed class KillTests : IDisposable
{
    private const string Spec = """{"method": "marblr", "alpha": 0.05, "delta2": 0.05}""";
    private const int Kills = 5;
    private const int Sites = 12;

    private readonly TemporaryFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task EverythingAcknowledgedSurvivesRepeatedSigkillExactlyOnce()
    {
        var key = (await SiloProcess.Run("keys", "create", "--tenant", "t", "--role", "admin", "--data", data.Path)).Output;
        var silo = await Serve();
        try
        {
            var api = new ApiClient(() => silo.Url, key);
            Assert.Equal(HttpStatusCode.Created, (await api.Put("models/m", Spec)).Status);
            var (answers, finish, interrupted) = (new ConcurrentDictionary<string, Prediction>(), false, 0);

            // A site's outcomes come from one caller, so their order is known. Four more callers crowd the first site with predictions.
            var learners = Enumerable
                .Range(0, Sites)
                .Select(site => Task.Run(() => Load(site, $"s{site}", batch: 1 + (site % 3 * 10), outcomes: true)))
                .ToList();
            var crowd = Enumerable.Range(Sites, 4).Select(seed => Task.Run(() => Load(seed, "s0", batch: 1, outcomes: false))).ToList();
            for (var kill = 0; kill < Kills; kill++)
            {
                var target = answers.Count + 1500;
                await Eventually.Get(
                    () => Task.FromResult(answers.Count),
                    count => count >= target || learners.Concat(crowd).Any(load => load.IsCompleted)
                );
                await silo.DisposeAsync();
                silo = await Serve();
            }

            Volatile.Write(ref finish, true);
            var (sent, crowded) = (await Task.WhenAll(learners), (await Task.WhenAll(crowd)).Sum(cases => cases.Count));

            Assert.True(interrupted >= Kills);
            var exported = (await api.Get("models/m/export"))
                .Text.Split("\r\n", StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line => line.Split(','));
            Assert.Equal(
                answers.Select(answer => (answer.Key, CsvText.Number(answer.Value.Risk))).Order(),
                exported.Select(cells => (cells[1], cells[6])).Order()
            );
            foreach (var (site, cases) in sent.Index())
            {
                var status = await api.Get<SiteStatus>($"models/m/sites/s{site}");
                Assert.Equal((cases.Count + (site == 0 ? crowded : 0), cases.Count), (status.Cases, status.Learned));
                Assert.Equal(SimulatedCases.Posterior(Spec, cases), status.Coefficients);
            }

            Assert.Equal(sent.Sum(cases => cases.Count), (await api.Get<ModelMetrics>("models/m/metrics")).Served.Cases);
            Assert.Equal(answers.Count, (await api.AssertVerifies("models/m")).Predictions);

            // Only a call that was not acknowledged is ever repeated, so a repeat cannot make up for a lost one.
            async Task<List<SimulatedCase>> Load(int seed, string site, int batch, bool outcomes)
            {
                var done = new List<SimulatedCase>();
                for (var round = 0; !Volatile.Read(ref finish); round++)
                {
                    var cases = SimulatedCases.Make((seed * 1_000_000) + round, batch, shift: 0.5, site);
                    Array.ForEach(await UntilAcknowledged<Prediction[]>("predictions", cases.Select(item => item.Prediction)), answer =>
                        answers[answer.Id] = answer
                    );
                    await (
                        outcomes ? UntilAcknowledged<OutcomeReceipt[]>("outcomes", cases.Select(item => item.Result)) : Task.CompletedTask
                    );
                    done.AddRange(cases);
                }

                return done;
            }

            async Task<T> UntilAcknowledged<T>(string route, object body)
            {
                for (var attempt = 0; ; attempt++)
                {
                    try
                    {
                        return await api.Post<T>($"models/m/{route}", body);
                    }
                    catch (Exception error) when (error is HttpRequestException or System.Net.Sockets.SocketException && attempt < 1000)
                    {
                        Interlocked.Add(ref interrupted, attempt == 0 ? 1 : 0);
                        await Task.Delay(100);
                    }
                }
            }
        }
        finally
        {
            await silo.DisposeAsync();
        }
    }

    [Fact]
    public async Task SecondSiloOnTheSameFolderIsRefused()
    {
        await using var first = await Serve();

        var (exitCode, _, errors) = await SiloProcess.Run("serve", "--data", data.Path, "--urls", "http://127.0.0.1:0");

        Assert.Equal(2, exitCode);
        Assert.Contains("Another silo is already using the data folder", errors);
        Assert.Equal(HttpStatusCode.OK, (await new ApiClient(() => first.Url, null).Get("/readyz")).Status);
        Assert.Equal(0, await first.Stop());
    }

    private Task<SiloProcess> Serve() => SiloProcess.Serve("--data", data.Path, "--round-seconds", "0.3");
}
