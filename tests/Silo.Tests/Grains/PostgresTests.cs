using Dapper;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>What only PostgreSQL can get wrong.</summary>
[OnPostgres]
public sealed class PostgresTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private Database Database => silo.Services.GetRequiredService<Database>();

    [Fact]
    public async Task HasTheSameColumnsAsSqlite()
    {
        using var folder = new TemporaryFolder();
        await using var sqlite = SqliteDatabase.Open(folder.Path);
        foreach (var table in await sqlite.Read(PostgresMove.Tables))
        {
            Assert.Equal(
                await sqlite.Read(connection =>
                    connection.QueryAsync<string>("select name from pragma_table_info(@table) order by cid", new { table })
                ),
                await Database.Read(connection =>
                    connection.QueryAsync<string>(
                        "select column_name from information_schema.columns where table_schema = 'public' "
                            + "and table_name = @table order by ordinal_position",
                        new { table }
                    )
                )
            );
        }
    }

    [Fact]
    public async Task ProcessesThatStartTogetherMigrateOnceAndANewerDatabaseIsRefused()
    {
        var address = Postgres.NewDatabase();
        var opened = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => Task.Factory.StartNew(() => PostgresDatabase.Open(address), TaskCreationOptions.LongRunning))
        );
        var applied = await opened[0].Read(connection => connection.QueryAsync<string>($"select scriptname from {Schema.VersionTable}"));
        Assert.Contains("0001_tables.sql", applied);
        Assert.Equal(applied.Distinct(), applied);

        await opened[0]
            .Write(connection =>
                connection.ExecuteAsync($"insert into {Schema.VersionTable} (scriptname, applied) values ('9999_future.sql', now())")
            );
        await Task.WhenAll(opened.Select(database => database.DisposeAsync().AsTask()));
        Assert.Contains("newer RevisionGrid", Assert.Throws<RevisionGridException>(() => PostgresDatabase.Open(address)).Message);
    }

    [Fact]
    public async Task OfRivalWritesFromTwoSilosExactlyOneLandsWithItsCases()
    {
        await using var other = PostgresDatabase.Open(silo.Database!);
        var writes = Enumerable
            .Range(0, 240)
            .Select(i => new SiteWrite(
                1_000_000 + (i / 6),
                [new(1, [1], [(byte)i]), new(2, [2], [(byte)i])],
                PreviousHash: [],
                [new($"case {i}", 0, 1, null, [(byte)i])],
                WakeAt: null,
                i % 6 == 5 ? [_ => Task.CompletedTask] : []
            ))
            .ToList();

        var errors = await Task.WhenAll(
            writes.Select((write, i) => Record.ExceptionAsync(() => (i % 2 == 0 ? Database : other).Append(write)).AsTask())
        );

        Assert.All(errors.OfType<Exception>(), error => Assert.IsType<FencedException>(error));
        await Task.WhenAll(
            writes
                .Zip(errors)
                .GroupBy(pair => pair.First.Site)
                .Select(async site =>
                {
                    var winner = Assert.Single(site, pair => pair.Second is null).First;
                    Assert.Equal(
                        winner.Rows.Select(row => row.Bytes),
                        await silo.Query<byte[]>("select entries from journal where site = @Site", new { winner.Site })
                    );
                    var found = await other.FindCases(site.Key, [.. writes.Select(write => write.Cases[0].Id)]);
                    Assert.Equal(winner.Cases[0].Record, Assert.Single(found).Record);
                })
        );
    }

    [Fact]
    public async Task CasesAreInTheOrderOfTheirBytesWhateverTheLanguageOfTheDatabase()
    {
        var model = await silo.Model();
        string[] ids = ["A", "B", "_", "a", "a b", "ab", "é", "😀"];
        await silo.Admin.Feed(model, ids.Reverse().Select(id => new SimulatedCase("north", id, 0.2, 0)));

        var rows = await CaseIndex.Rows(Database, await silo.SiteId(model), after: "");
        Assert.Equal(ids, rows.Select(row => row.Id));
    }

    [Fact]
    public async Task TheLongestNamesGetASnapshot()
    {
        var random = new Random(1);
        var (tenant, model, site) = (Name(), $"models/{Uri.EscapeDataString(Name())}", Name());
        var admin = await silo.Client(Role.Admin, tenant: tenant);
        await admin.Put(model, "{}");
        await admin.Feed(model, SimulatedCases.Make(1, 60, site: site));

        await silo.Restart();

        Assert.Single(await silo.Query<int>("select version from grain_state where length(grain_key) > 3600"));
        Assert.Equal(60, (await admin.Get<SiteStatus>($"{model}/sites/{Uri.EscapeDataString(site)}")).Learned);

        string Name() =>
            string.Concat(Enumerable.Range(0, Limits.NameLength).Select(_ => char.ConvertFromUtf32(0x20000 + random.Next(40_000))));
    }

    [Fact]
    public async Task MembershipAdmitsOneChangeForEachVersion()
    {
        var table = silo.Services.GetRequiredService<IMembershipTable>();
        var (version, longAgo) = ((await table.ReadAllAsync(default)).Version, new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc));

        // Dead from the start, so that the running silo has no reason to call them.
        var rivals = Enumerable
            .Range(1, 6)
            .Select(generation => new MembershipEntry
            {
                SiloAddress = SiloAddress.New(System.Net.IPAddress.Loopback, Ports.Free(), generation),
                SiloName = "rival",
                HostName = "here",
                Status = SiloStatus.Dead,
                StartTime = DateTime.UtcNow,
                IAmAliveTime = longAgo,
            })
            .ToList();
        var admitted = await Task.WhenAll(rivals.Select(rival => table.InsertRowAsync(rival, version.Next(), default)));

        var winner = Assert.Single(rivals.Where((_, i) => admitted[i]));
        var read = await table.ReadRowAsync(winner.SiloAddress, default);
        Assert.Equal((version.Version + 1, longAgo), (read.Version.Version, Assert.Single(read.Members).Item1.IAmAliveTime));
        Assert.False(await table.InsertRowAsync(winner, read.Version.Next(), default));
        Assert.False(
            await table.UpdateRowAsync(rivals.First(rival => rival != winner), read.Version.VersionEtag, read.Version.Next(), default)
        );
        Assert.False(await table.UpdateRowAsync(winner, version.VersionEtag, version.Next(), default));

        winner.AddSuspector(winner.SiloAddress, longAgo);
        Assert.True(await table.UpdateRowAsync(winner, read.Members[0].Item2, read.Version.Next(), default));
        await table.CleanupDefunctSiloEntriesAsync(DateTimeOffset.UtcNow.AddMinutes(1), default);
        var after = await table.ReadAllAsync(default);
        Assert.Equal((version.Version + 2, SiloStatus.Active), (after.Version.Version, Assert.Single(after.Members).Item1.Status));
    }

    [Fact]
    public async Task CallersAreRefusedWhileTheDatabaseIsSilentAndServedWhenItReturns()
    {
        // With no timeouts of the driver's own, only the silo's watch can end a wait.
        await using var link = new SilenceableLink(Postgres.Shared.Port);
        await using var distant = new TestSilo { Database = $"{Postgres.NewDatabase()};Port={link.Port};Timeout=0;Command Timeout=0" };
        await distant.InitializeAsync();
        var (model, cases) = (await distant.Model(), SimulatedCases.Make(1, 20));
        await distant.Admin.Feed(model, cases[..10]);

        link.Silence();
        var replies = await Task.WhenAll(cases[10..].Select(item => distant.Admin.Post($"{model}/predictions", item.Prediction)));
        link.Restore();

        Assert.All(replies, reply =>
            Assert.Equal((System.Net.HttpStatusCode.ServiceUnavailable, true), (reply.Status, reply.Headers.RetryAfter is not null))
        );
        await Eventually.Get(
            () => distant.Admin.Post($"{model}/predictions", cases.Select(item => item.Prediction)),
            reply => reply.Status is System.Net.HttpStatusCode.OK
        );
        Assert.Equal(20, (await distant.Admin.AssertVerifies(model)).Predictions);
    }

    [Fact]
    public async Task AnAddressServesAsWellAsAConnectionStringAndNoErrorShowsThePassword()
    {
        using var workspace = new Cli.Workspace();
        var settings = new Npgsql.NpgsqlConnectionStringBuilder(silo.Database);
        var address = $"postgresql://{settings.Username}:{settings.Password}@127.0.0.1:{settings.Port}/{settings.Database}?sslmode=disable";
        var key = (await workspace.Run("keys", "create", "--tenant", "other", "--role", "viewer", "--database", address)).Text.Trim();
        Assert.Empty(await new ApiClient(() => silo.Url, key).Get<ModelListing[]>("models"));

        (string Database, int Exit, string Cause)[] mistakes =
        [
            ($"{silo.Database};Password=hunter2", 2, "password authentication failed"),
            ($"{silo.Database};Database=missing", 2, "does not exist"),
            ($"{silo.Database};Password=hunter2;Port={Ports.Free()}", 1, "Failed to connect"),
            ("Password=hunter2;Hots=127.0.0.1", 2, "must be like"),
            ("hunter2", 2, "must be like"),
        ];
        foreach (var (database, exit, cause) in mistakes)
        {
            var result = await workspace.Run("keys", "list", "--database", database);
            result.Failed(exit, cause);
            Assert.DoesNotContain("hunter2", result.Error);
        }
    }
}
