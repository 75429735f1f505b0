using System.CommandLine;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Cli;

/// <summary>The commands that copy the embedded database: to a file, back from one, and to PostgreSQL.</summary>
internal static class DatabaseCommands
{
    public static Command Backup(Terminal terminal)
    {
        var file = new Option<string>("--out")
        {
            HelpName = "FILE",
            Description = "The file to write. The default is revisiongrid-TIME.db, here.",
        };
        return WithStorage(
            new("backup", "Copy the embedded database as of one moment, whether or not a silo is serving it.") { file },
            (parsed, storage) =>
            {
                RequireEmbedded(parsed, storage, "pg_dump");
                var (folder, path) = (
                    storage.ExistingFolder(parsed),
                    parsed.GetValue(file) ?? $"revisiongrid-{terminal.Clock.GetUtcNow():yyyyMMdd'T'HHmmss'Z'}.db"
                );
                OutputFile.Check([path], []);
                SqliteBackup.Save(
                    folder,
                    File.Exists(path)
                        ? throw RevisionGridException.Conflict("out", $"'{path}' exists, and a backup never replaces a file.")
                        : path
                );
                terminal.Output.WriteLine(path);
                return Task.CompletedTask;
            }
        );
    }

    public static Command Restore(Terminal terminal)
    {
        var file = new Argument<string>("file") { Description = "A file that `backup` wrote." };
        return WithStorage(new("restore", "Check a backup, and make a new data folder of it.") { file }, (parsed, storage) =>
        {
            RequireEmbedded(parsed, storage, "pg_restore");
            var path = parsed.GetRequiredValue(file);
            SqliteBackup.Restore(
                File.Exists(path) ? path : throw RevisionGridException.NotFound("file", $"There is no file '{path}'."),
                storage.Folder(parsed)
            );
            terminal.Output.WriteLine($"Restored. Serve it with: revisiongrid serve --data {storage.Folder(parsed)}");
            return Task.CompletedTask;
        });
    }

    public static Command Move(Terminal terminal) =>
        WithStorage(
            new("move", "Copy everything from a stopped silo's data folder into an empty PostgreSQL database."),
            async (parsed, storage) =>
            {
                var connection = storage.Connection(parsed)
                    ?? throw RevisionGridException.Invalid(
                        "database",
                        $"Name the PostgreSQL database to move to, with --database or {StorageOptions.DatabaseVariable}."
                    );

                // Claiming the folder keeps a silo from acknowledging cases that the copy would miss.
                await using var source = SqliteDatabase.OpenToServe(storage.ExistingFolder(parsed));
                await using var target = PostgresDatabase.Open(connection);
                var rows = await PostgresMove.Copy(source, target);
                terminal.Output.WriteLine(
                    $"Copied {rows["cases"]:N0} cases. Tenants: {rows["tenants"]:N0}. Models: {rows["models"]:N0}. "
                        + $"Sites: {rows["sites"]:N0}. Keys: {rows["api_keys"]:N0}."
                );
                terminal.Error.WriteLine(
                    "Now serve with --database, and run `revisiongrid verify`. Keep the folder as a backup, but do not serve it again."
                );
            }
        );

    private static void RequireEmbedded(ParseResult parsed, StorageOptions storage, string program)
    {
        if (storage.Postgres(parsed) is not null)
        {
            throw RevisionGridException.Invalid(
                "database",
                $"This command is for the embedded database: give --data. For PostgreSQL, use {program}."
            );
        }
    }

    private static Command WithStorage(Command command, Func<ParseResult, StorageOptions, Task> action)
    {
        var storage = new StorageOptions();
        storage.AddTo(command);
        command.SetAction((parsed, _) => action(parsed, storage));
        return command;
    }
}
