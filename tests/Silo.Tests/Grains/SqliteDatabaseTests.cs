using Dapper;
using Microsoft.Data.Sqlite;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

public class SqliteDatabaseTests
{
    [Fact]
    public async Task TheConnectionThatWritesASnapshotSyncsInFull()
    {
        using var folder = new TemporaryFolder();
        await using var database = SqliteDatabase.Open(folder.Path);
        await using var orleans = new SqliteConnection(database.ConnectionString);
        await orleans.OpenAsync();
        var write = await orleans.QuerySingleAsync<string>("select QueryText from OrleansQuery where QueryKey = 'WriteToStorageKey'");
        var snapshot = new DynamicParameters(
            new
            {
                GrainTypeString = "state",
                GrainIdExtensionString = "site",
                PayloadBinary = new byte[1],
            }
        );
        snapshot.Add("GrainStateVersion", null);

        Assert.Equal(1, await orleans.ExecuteScalarAsync<int>(write, snapshot));
        Assert.True(await orleans.ExecuteScalarAsync<bool>("pragma fullfsync"));
    }

    [Fact]
    public async Task AReadAfterClosingIsRefusedAndNoConnectionRecreatesTheFile()
    {
        using var folder = new TemporaryFolder();
        var (database, file) = (SqliteDatabase.Open(folder.Path), Path.Combine(folder.Path, SqliteDatabase.FileName));
        await database.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(() => database.Read(connection => Task.FromResult(connection.State)));

        File.Delete(file);
        await using var late = new SqliteConnection(database.ConnectionString);
        await Assert.ThrowsAsync<SqliteException>(late.OpenAsync);
        Assert.False(File.Exists(file));
    }
}
