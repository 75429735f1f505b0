using System.CommandLine;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Cli;

/// <summary>The options by which a command names the database.</summary>
internal sealed class StorageOptions
{
    public const string DatabaseVariable = "REVISIONGRID_DATABASE";

    private readonly Option<string> data = new("--data")
    {
        Description = $"The folder of the embedded database. The default is ./{HostSettings.DefaultDataFolder}.",
        HelpName = "DIR",
    };

    private readonly Option<string> database = new("--database")
    {
        Description =
            "PostgreSQL, as a connection string or a postgresql:// address. "
            + $"Set {DatabaseVariable} instead to keep a password off the command line.",
        HelpName = "CONNECTION",
    };

    public void AddTo(Command command)
    {
        command.Add(data);
        command.Add(database);
    }

    public string Folder(ParseResult parsed) => parsed.GetValue(data) ?? HostSettings.DefaultDataFolder;

    /// <summary>The folder, which must already hold a database.</summary>
    public string ExistingFolder(ParseResult parsed) =>
        File.Exists(Path.Combine(Folder(parsed), SqliteDatabase.FileName))
            ? Folder(parsed)
            : throw RevisionGridException.NotFound("data", $"There is no database in '{Folder(parsed)}'. Give its folder with --data.");

    /// <summary>PostgreSQL's connection string from the option or the environment, whether or not a folder is given too.</summary>
    public string? Connection(ParseResult parsed) =>
        parsed.GetValue(database) ?? (Environment.GetEnvironmentVariable(DatabaseVariable) is { Length: > 0 } set ? set : null);

    /// <summary>
    /// The connection string, for a command that uses one database. Null means the folder, which overrides the environment.
    /// </summary>
    public string? Postgres(ParseResult parsed) =>
        parsed.GetValue(data) is null ? Connection(parsed)
        : parsed.GetValue(database) is null ? null
        : throw RevisionGridException.Invalid("database", "Give --data or --database, not both.");

    /// <summary>These options as given, for a suggested command.</summary>
    public string Hint(ParseResult parsed) =>
        Postgres(parsed) is null ? $"--data {Folder(parsed)}"
        : parsed.GetValue(database) is null ? ""
        : "--database CONNECTION";

    /// <summary>Opens the database without claiming it, so a silo may be serving it.</summary>
    public Database Open(ParseResult parsed, bool create) =>
        Postgres(parsed) is { } connection
            ? PostgresDatabase.Open(connection)
            : SqliteDatabase.Open(create ? Folder(parsed) : ExistingFolder(parsed));
}
