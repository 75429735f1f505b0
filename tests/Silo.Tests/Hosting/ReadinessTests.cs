using System.Net;
using Dapper;
using Npgsql;

namespace RevisionGrid.Silo.Tests.Hosting;

public sealed class ReadinessTests
{
    [Fact]
    public async Task AFullDiskUnderSqliteIsNotReadyUntilThereIsRoom()
    {
        using var disk = new SmallDisk();
        await using var silo = new TestSilo { Adjust = settings => settings with { DataFolder = disk.Folder } };
        await FillAndFree(silo, disk);
    }

    [Fact]
    public async Task AFullDiskUnderPostgresIsNotReadyUntilThereIsRoom()
    {
        Postgres.Require();
        using var disk = new SmallDisk("postgres");
        using var server = new PostgresServer();
        var database = server.CreateDatabase("small");
        Execute($"{database};Database=postgres", $"create tablespace small location '{disk.Folder}'");
        Execute($"{database};Database=postgres", "alter database small set tablespace small");
        await using var silo = new TestSilo { Database = database };
        await FillAndFree(silo, disk);
    }

    [Fact]
    public async Task ConnectionsThatWereOpenedReadOnlyAreDropped()
    {
        // Like a standby behind a moving address, this holds a connection to what it found when it opened.
        var database = Postgres.NewDatabase();
        var (name, outside) = (new NpgsqlConnectionStringBuilder(database).Database, $"{database};Database=postgres");
        await using var silo = new TestSilo { Database = database };
        await silo.InitializeAsync();
        var model = await silo.Model();

        Execute(outside, $"alter database {name} set default_transaction_read_only = on");
        Execute(outside, $"select pg_terminate_backend(pid) from pg_stat_activity where datname = '{name}'");
        await Becomes(silo, "the database is read-only");
        await Eventually.Get(() => Predict(silo, model, 1), reply => reply.Text.Contains("read-only", StringComparison.Ordinal));
        Execute(outside, $"alter database {name} reset default_transaction_read_only");

        await Recovers(silo, model, 20);
    }

    [Fact]
    public async Task OfSeveralHostsOnlyOneThatCanWriteIsUsed()
    {
        Postgres.Require();
        using var primary = new PostgresServer();
        primary.CreateDatabase("grid");
        using var standby = primary.StartStandby();
        var start = $"postgresql://{PostgresServer.User}:{primary.Password}@127.0.0.1:{standby.Port}";
        await using var silo = new TestSilo { Database = $"{start},127.0.0.1:{primary.Port}/grid" };
        await silo.InitializeAsync();
        var model = await silo.Model();
        var copy = $"Host=127.0.0.1;Port={standby.Port};Database=grid;Username={PostgresServer.User};Password={primary.Password}";
        await Eventually.Get(
            () => Task.FromResult(Execute(copy, "select count(*) from pg_tables where tablename = 'models'")),
            n => n == 1
        );
        await Eventually.Get(() => Task.FromResult(Execute(copy, "select count(*) from models")), models => models == 1);

        primary.Crash();
        await Becomes(silo, "no host of the database both answers and can write");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await Predict(silo, model, 1)).Status);
        standby.Promote();

        await Recovers(silo, model, 20);
    }

    private static async Task FillAndFree(TestSilo silo, SmallDisk disk)
    {
        await silo.InitializeAsync();
        var model = await silo.Model();
        (await Predict(silo, model, 1)).As<Prediction[]>();
        await Becomes(silo, "ready");

        disk.Fill();
        await Becomes(silo, "the database's disk is full");
        var refused = await Predict(silo, model, 500);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, refused.Status);
        disk.Free();

        await Recovers(silo, model, 500);
    }

    private static async Task Recovers(TestSilo silo, string model, int cases)
    {
        await Becomes(silo, "ready");
        await Eventually.Get(() => Predict(silo, model, cases), reply => reply.Status is HttpStatusCode.OK);
        Assert.Equal(cases, (await silo.Admin.AssertVerifies(model)).Predictions);
    }

    private static async Task Becomes(TestSilo silo, string state)
    {
        var wanted = (state == "ready" ? HttpStatusCode.OK : HttpStatusCode.ServiceUnavailable, state);
        await Eventually.Get(Ask, answer => answer == wanted);

        async Task<(HttpStatusCode, string)> Ask()
        {
            var reply = await silo.Admin.Get("/readyz");
            return (reply.Status, reply.Text);
        }
    }

    private static Task<Reply> Predict(TestSilo silo, string model, int cases) =>
        silo.Admin.Post($"{model}/predictions", SimulatedCases.Make(1, 500).Take(cases).Select(item => item.Prediction));

    private static long Execute(string database, string statement)
    {
        using var connection = new NpgsqlConnection($"{database};Pooling=false");
        return connection.ExecuteScalar(statement) as long? ?? 0;
    }
}
