using System.Net;

namespace RevisionGrid.EndToEnd.Tests.Cluster;

public sealed class FailureTests
{
    [Fact]
    public async Task KillingASiloLosesNothing()
    {
        await using var cluster = new LocalCluster(Postgres.NewDatabase());
        await cluster.Begin(silos: 2);
        await using var grid = await cluster.Connect();
        using var traffic = new Traffic(cluster, [0, 1], grid);
        await traffic.AwaitEverySite();

        await cluster[0].Kill();
        traffic.RouteTo(1);

        await traffic.AssertNothingLostOrLearnedTwice();
        Assert.Equal([SiloStatus.Dead, SiloStatus.Active], [.. await cluster.Members(0), .. await cluster.Members(1)]);
    }

    [Fact]
    public async Task ASiloThatWakesAfterItsEvictionChangesNothingAndExits()
    {
        await using var cluster = new LocalCluster(Postgres.NewDatabase());
        await cluster.Begin(silos: 2);
        await using var grid = await cluster.Connect();
        using var traffic = new Traffic(cluster, [0, 1], grid);
        await traffic.AwaitEverySite();

        // It holds requests and sites, which the other silo takes further while it sleeps.
        await cluster[0].Signal("STOP");
        traffic.RouteTo(1);
        await traffic.AwaitEverySite();
        await Eventually.Get(() => cluster.Members(0), members => members is [SiloStatus.Dead]);
        traffic.RouteTo(0, 1);
        await cluster[0].Signal("CONT");

        Assert.Equal(1, await cluster[0].Exit());
        Assert.Contains("evicted", cluster[0].Errors);
        traffic.RouteTo(1);
        await traffic.AssertNothingLostOrLearnedTwice();
        Assert.Equal([SiloStatus.Active], await cluster.Members(1));
    }

    [Fact]
    public async Task CallersAreToldToRetryWhileTheDatabaseRestarts()
    {
        Postgres.Require();
        using var server = new PostgresServer();
        await using var cluster = new LocalCluster(server.CreateDatabase());
        await cluster.Begin(silos: 2);
        using var traffic = new Traffic(cluster, [0, 1]);
        await traffic.AwaitEverySite();

        server.Crash();
        foreach (var api in new[] { cluster.Api(0), cluster.Api(1) })
        {
            Reply[] replies =
            [
                await api.Post(
                    $"{LocalCluster.Model}/predictions",
                    new
                    {
                        site = "s0",
                        id = "refused",
                        score = 0.1,
                    }
                ),
                await api.Get("/readyz"),
            ];
            Assert.All(replies, reply =>
                Assert.Equal((HttpStatusCode.ServiceUnavailable, TimeSpan.FromSeconds(1)), (reply.Status, reply.Headers.RetryAfter?.Delta))
            );
            Assert.Equal(HttpStatusCode.OK, (await api.Get("/healthz")).Status);
        }

        server.Start();

        await traffic.AwaitEverySite();
        await Eventually.Get(() => Record.ExceptionAsync(() => cluster.Members(0)).AsTask(), error => error is null);
        await traffic.AssertNothingLostOrLearnedTwice();
        Assert.Equal([SiloStatus.Active, SiloStatus.Active], [.. await cluster.Members(0), .. await cluster.Members(1)]);
    }

    [Fact]
    public async Task ASiloThatDiedInAnOutageRejoinsASurvivorThatHasNotBackedOff()
    {
        Postgres.Require();
        using var server = new PostgresServer();
        await using var cluster = new LocalCluster(server.CreateDatabase());
        await cluster.Begin(silos: 2);
        using var traffic = new Traffic(cluster, [1]);
        await traffic.AwaitEverySite();

        // Long enough for a heartbeat and a reading of the table to fail. Orleans waits longer after each failure that it sees.
        server.Crash();
        await cluster[0].Kill();
        await Task.Delay(TimeSpan.FromSeconds(5));
        server.Start();
        await cluster.Start(0);
        traffic.RouteTo(0, 1);

        await traffic.AssertNothingLostOrLearnedTwice();
        Assert.Equal([SiloStatus.Dead, SiloStatus.Active, SiloStatus.Active], [.. await cluster.Members(0), .. await cluster.Members(1)]);
        Assert.DoesNotContain("Failed to update table entry", cluster[1].Errors);
        Assert.DoesNotContain("Failed to refresh membership table", cluster[1].Errors);
        Assert.DoesNotContain("Another activation", cluster.Logs);
    }

    [Fact]
    public async Task AddingASiloAndThenRestartingEachInTurnLosesNothing()
    {
        await using var cluster = new LocalCluster(Postgres.NewDatabase());
        await cluster.Begin(silos: 1);
        await using var grid = await cluster.Connect();
        using var traffic = new Traffic(cluster, [0], grid);
        await traffic.AwaitEverySite();

        await cluster.Start(1);
        traffic.RouteTo(1);
        await traffic.AwaitEverySite();

        traffic.RouteTo(0, 1);
        for (var place = 0; place < 2; place++)
        {
            Assert.Equal(0, await cluster[place].Stop());
            await traffic.AwaitEverySite();
            await cluster.Start(place);
            await traffic.AwaitEverySite();
            Assert.Equal([SiloStatus.Dead, SiloStatus.Active], await cluster.Members(place));
        }

        await traffic.AssertNothingLostOrLearnedTwice();
    }
}
