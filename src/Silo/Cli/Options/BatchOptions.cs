using System.CommandLine;
using RevisionGrid.CaseFiles;

namespace RevisionGrid.Silo.Cli;

/// <summary>What every command that sends a file's rows to a server takes.</summary>
internal sealed class BatchOptions
{
    private readonly ServerOptions server = new();
    private readonly Argument<string> path;
    private readonly Option<string> outPath;

    private readonly Option<bool> dryRun = new("--dry-run")
    {
        Description = "Read the file as the model would, and say what would be sent. Sends nothing, and writes no --out.",
    };

    public BatchOptions(Command command, string fileHelp, string outHelp)
    {
        (path, outPath) = (CaseFileOptions.FileArgument(fileHelp), new("--out") { Description = outHelp, HelpName = "file" });
        command.Add(path);
        command.Add(outPath);
        command.Add(dryRun);
        server.AddTo(command);
        Reading.AddTo(command);
    }

    public CaseFileOptions Reading { get; } = new();

    public bool IsDryRun(ParseResult parsed) => parsed.GetValue(dryRun);

    /// <summary>First refuses an output that would overwrite the input.</summary>
    public ModelClient Connect(ParseResult parsed, Terminal terminal)
    {
        OutputFile.Check([parsed.GetValue(outPath), Reading.SkippedPath(parsed)], [parsed.GetValue(path)]);
        return server.Connect(parsed, terminal);
    }

    public Task<InputFile> Open(ParseResult parsed, Terminal terminal) => CaseFileOptions.Open(parsed.GetRequiredValue(path), terminal);

    public TextWriter? CreateOutput(ParseResult parsed) => OutputFile.Create(parsed.GetValue(outPath));

    public void Finish(Batch batch, ParseResult parsed) =>
        batch.Finish(Reading.Choices(parsed), $"{parsed.GetValue(outPath) ?? "--out FILE"} lists each row's status.");
}
