using System.CommandLine;

namespace RevisionGrid.Silo.Cli;

internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        var outPath = new Option<string>("--out")
        {
            Description = "Write the cases here instead of to standard output.",
            HelpName = "file",
        };
        var command = new Command(
            "export",
            "Write all of a model's cases, with what was served and their outcomes, as CSV. Needs a governor key."
        )
        {
            outPath,
        };
        var server = new ServerOptions();
        server.AddTo(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                var path = parsed.GetValue(outPath);
                OutputFile.Check([path], []);
                using var client = server.Connect(parsed, terminal);
                client.AnswerWithin = Timeout.InfiniteTimeSpan;
                await (path is null ? client.Download("/export", terminal.Output, stop) : DownloadWhole(client, path, stop));
            }
        );
        return command;
    }

    /// <summary>An export that breaks off must neither pass for a whole one nor replace one.</summary>
    private static async Task DownloadWhole(ModelClient client, string path, CancellationToken stop)
    {
        var partial = $"{path}.{Environment.ProcessId}.partial";
        try
        {
            await using (var output = OutputFile.Create(partial)!)
            {
                await client.Download("/export", output, stop);
            }

            if (File.Exists(path))
            {
                // Copying keeps what the path is: its permissions, a link, or a device.
                await using var whole = File.OpenRead(partial);
                await using var target = File.Create(path);
                await whole.CopyToAsync(target, stop);
            }
            else
            {
                File.Move(partial, path);
            }
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
