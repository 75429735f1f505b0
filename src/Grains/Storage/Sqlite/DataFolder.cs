namespace RevisionGrid.Grains;

/// <summary>The folder of the embedded database, and its locks. The system frees a lock when its process ends, however it ends.</summary>
internal static class DataFolder
{
    /// <summary>Creates the folder if need be, readable by its owner alone, and returns its full path.</summary>
    public static string Create(string folder)
    {
        try
        {
            return (
                OperatingSystem.IsWindows()
                    ? Directory.CreateDirectory(folder)
                    : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute)
            ).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw RevisionGridException.Invalid("data", $"The data folder '{folder}' cannot be used: {error.Message}");
        }
    }

    public static IDisposable Claim(string folder) =>
        TryLock(folder, "silo.lock")
        ?? throw RevisionGridException.Conflict(
            "data",
            $"Another silo is already using the data folder '{folder}'. Stop it, choose another --data, or use --database for a cluster."
        );

    public static IDisposable WaitForMigrations(string folder)
    {
        for (var attempt = 0; attempt < 1200; attempt++)
        {
            if (TryLock(folder, "migration.lock") is { } held)
            {
                return held;
            }

            Thread.Sleep(50);
        }

        throw new IOException($"Another process has been migrating the data folder '{folder}' for a minute.");
    }

    private static FileStream? TryLock(string folder, string name)
    {
        var path = Path.Combine(folder, name);
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }
}
