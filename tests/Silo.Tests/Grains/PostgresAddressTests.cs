using Dapper;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>The ways to reach PostgreSQL.</summary>
public sealed class PostgresAddressTests
{
    [Theory]
    [InlineData("u:p%40+@h:7/d%20b", "Host=h;Port=7;Username=u;Password=p@+;Database=d b")]
    [InlineData("/d?host=h&port=7&user=u&password=a+b@c", "Host=h;Port=7;Username=u;Password=a+b@c;Database=d")]
    [InlineData("[::1]:7/d", "Host=::1;Port=7")]
    [InlineData("%2Frun%2Fpg/d", "Host=/run/pg")]
    [InlineData("a:1,[::1]:2/d?target_session_attrs=any", "Host=a:1,[::1]:2;Target Session Attributes=read-write")]
    [InlineData("/d?host=a,b&port=7", "Host=a:7,b:7;Target Session Attributes=read-write")]
    [InlineData(
        "h?connect_timeout=4&application_name=ward&channel_binding=require",
        "Timeout=4;Application Name=ward x;Channel Binding=Require"
    )]
    [InlineData("h?sslcert=c&sslkey=k&sslpassword=p&sslmode=verify-full", "SSL Certificate=c;SSL Key=k;SSL Password=p;SSL Mode=VerifyFull")]
    [InlineData("h?sslmode=require&sslrootcert=r", "SSL Mode=VerifyCA;Root Certificate=r")]
    [InlineData("h?sslrootcert=system", "SSL Mode=VerifyFull")]
    [InlineData("h?Search+Path=s&options=-c+jit%3Don", "Search Path=s;Options=\"-c jit=on\"")]
    public void AnAddressMeansWhatItDoesToPsql(string address, string expected)
    {
        var read = new NpgsqlConnectionStringBuilder(PostgresAddress.Parse($"postgresql://{address}").Pool("x", 1));

        var wanted = new NpgsqlConnectionStringBuilder(expected);
        Assert.All(wanted.Keys, key => Assert.Equal(wanted[key], read[key]));
    }

    [Theory]
    [InlineData("sslcrl=hunter2", "'sslcrl'")]
    [InlineData("service=hunter2", "'service'")]
    [InlineData("connect_timeout=hunter2", "'connect_timeout'")]
    [InlineData("sslmode=hunter2", "'sslmode'")]
    [InlineData("sslrootcert=system&sslmode=require", "'sslmode'")]
    [InlineData("target_session_attrs=standby", "'target_session_attrs'")]
    [InlineData("target_session_attrs=hunter2", "'target_session_attrs'")]
    [InlineData("port=1,2", "'port'")]
    [InlineData("hunter2", "must be like")]
    public void ARefusedParameterIsNamedWithoutItsValue(string query, string named)
    {
        var refusal = Assert.Throws<RevisionGridException>(() => PostgresAddress.Parse($"postgresql://u:hunter2@h/d?{query}"));

        Assert.Contains(named, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.Message);
    }

    [Fact]
    public async Task ASocketServes()
    {
        var server = new NpgsqlConnectionStringBuilder(Postgres.NewDatabase());
        var socket = $"{Uri.EscapeDataString(Postgres.Shared.Sockets)}:{server.Port}";
        var query = "target_session_attrs=read-write&connect_timeout=20&require_auth=scram-sha-256&keepalives=0";

        await using var database = PostgresDatabase.Open(
            $"postgresql://{server.Username}:{server.Password}@{socket}/{server.Database}?{query}"
        );

        Assert.True(await database.Read(connection => connection.ExecuteScalarAsync<bool>("select inet_client_addr() is null")));
    }

    [Theory]
    [InlineData("pool_mode = session")]
    [InlineData("pool_mode = session\nignore_startup_parameters = options\nserver_reset_query =")]
    public async Task ASiloWorksThroughPgBouncerInSessionMode(string settings)
    {
        var direct = Postgres.NewDatabase();
        using var pooler = await PgBouncer.Start(direct, settings);
        await using var silo = new TestSilo { Database = pooler.Address };
        await silo.InitializeAsync();
        var model = await silo.Model();

        await silo.Admin.Feed(model, SimulatedCases.Make(1, 60));

        Assert.Equal(60, (await silo.Admin.AssertVerifies(model)).Predictions);
        var database = silo.Services.GetRequiredService<Database>();
        Assert.Equal("5s", await database.Read(open => open.ExecuteScalarAsync<string>("show idle_in_transaction_session_timeout")));
        Assert.Equal(0, AdvisoryLocks(direct));
    }

    [Theory]
    [InlineData("pool_mode = transaction")]
    [InlineData("pool_mode = transaction\nserver_round_robin = 1\nmin_pool_size = 3")]
    [InlineData("pool_mode = statement")]
    public async Task PgBouncerInAnotherModeIsRefusedAndNoLockStays(string settings)
    {
        var direct = Postgres.NewDatabase();
        using var pooler = await PgBouncer.Start(direct, settings);
        using var workspace = new Cli.Workspace();

        (await workspace.Run("keys", "list", "--database", pooler.Address)).Failed(2, "pool_mode = session");

        Assert.Equal(0, AdvisoryLocks(direct));
    }

    private static int AdvisoryLocks(string database)
    {
        using var connection = new NpgsqlConnection($"{database};Pooling=false");
        return connection.ExecuteScalar<int>(
            "select count(*) from pg_locks join pg_database d on d.oid = database "
                + "where locktype = 'advisory' and datname = current_database()"
        );
    }
}
