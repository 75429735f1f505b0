using Microsoft.Data.Sqlite;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

public class SqliteDatabaseTests
{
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
