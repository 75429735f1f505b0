using System.CommandLine;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Cli;

/// <summary>The options by which a command names the database.</summary>
internal sealed class StorageOptions
{
    private readonly Option<string> data = new("--data") { Description = $"The folder of the embedded database. The default is ./{HostSettings.DefaultDataFolder}.", HelpName = "DIR" };

    public void AddTo(Command command) => command.Add(data);

    public string Folder(ParseResult parsed) => parsed.GetValue(data) ?? HostSettings.DefaultDataFolder;

    /// <summary>These options as given, for a suggested command.</summary>
    public string Hint(ParseResult parsed) => $"--data {Folder(parsed)}";

    /// <summary>Opens the database without claiming it, so a silo may be serving it.</summary>
    public Database Open(ParseResult parsed, bool create) => create || File.Exists(Path.Combine(Folder(parsed), SqliteDatabase.FileName))
        ? SqliteDatabase.Open(Folder(parsed))
        : throw RevisionGridException.NotFound("data", $"There is no database in '{Folder(parsed)}'. Give its folder with --data.");
}
