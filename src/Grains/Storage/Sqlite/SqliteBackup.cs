using Dapper;
using Microsoft.Data.Sqlite;

namespace RevisionGrid.Grains;

/// <summary>Copies of the embedded database. A copy gets its name only once it is whole and on the disk.</summary>
internal static class SqliteBackup
{
    /// <summary>
    /// Copies the database as of one commit, while a silo goes on writing. It runs no migration, so it is safe before an upgrade.
    /// </summary>
    public static void Save(string folder, string file) => Publish(file, partial =>
        {
            using var source = Connect(Path.Combine(folder, SqliteDatabase.FileName));
            CopyTo(source, partial);
        });

    public static void Restore(string file, string folder)
    {
        folder = DataFolder.Create(folder);
        using var claim = DataFolder.Claim(folder);
        if (
            Directory
                .EnumerateFiles(folder, SqliteDatabase.FileName + "*")
                .Any(found => !found.EndsWith(".partial", StringComparison.Ordinal))
        )
        {
            throw RevisionGridException.Conflict("data", $"The folder '{folder}' already holds a database. Restore into a new folder.");
        }

        Publish(Path.Combine(folder, SqliteDatabase.FileName), partial =>
        {
            try
            {
                using var source = Connect(file);
                source.ExecuteScalar<long>($"select count(*) from {Schema.VersionTable}, journal where false");
                if (source.ExecuteScalar<string>("pragma integrity_check(1)") is not "ok" and var damage)
                {
                    throw new InvalidDataException(damage);
                }

                CopyTo(source, partial);
            }
            catch (Exception error)
                when (error
                        is InvalidDataException
                            or SqliteException { SqliteErrorCode: not (SQLitePCL.raw.SQLITE_FULL or SQLitePCL.raw.SQLITE_IOERR) }
                )
            {
                throw RevisionGridException.Invalid("file", $"'{file}' is not a whole RevisionGrid backup: {error.Message}");
            }
        });
    }

    // On macOS a plain sync leaves the data in the drive's cache.
    private static void CopyTo(SqliteConnection source, string partial) =>
        source.Execute("pragma fullfsync = on; vacuum into @partial", new { partial });

    private static SqliteConnection Connect(string file) =>
        new(
            new SqliteConnectionStringBuilder
            {
                DataSource = Path.GetFullPath(file),
                Mode = SqliteOpenMode.ReadOnly,
                Pooling = false,
            }.ToString()
        );

    private static void Publish(string file, Action<string> write)
    {
        var partial = $"{Path.GetFullPath(file)}.{Guid.NewGuid():n}.partial";
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        try
        {
            new FileStream(partial, options).Dispose();
            write(partial);
            using (var written = File.OpenWrite(partial))
            {
                written.Flush(flushToDisk: true);
            }

            File.Move(partial, file, overwrite: false);
        }
        catch (SqliteException error)
        {
            throw new IOException($"'{file}' was not written: {error.Message}", error);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
