using System.CommandLine;
using System.Globalization;

namespace RevisionGrid.Silo.Cli;

/// <summary>The frame of every command. A command refuses bad input by throwing <see cref="RevisionGridException"/>.</summary>
internal static class CommandLine
{
    public const int Failed = 1;
    public const int BadInput = 2;

    public static Task<int> Run(string[] args, TextWriter output, TextWriter error, CancellationToken stop = default) =>
        Run(args, new Terminal(output, error), stop);

    public static async Task<int> Run(string[] args, Terminal terminal, CancellationToken stop = default)
    {
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;

        // A name or reason may start with @, so arguments are never taken for response files.
        var parsed = Commands(terminal).Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            return Fail(terminal, BadInput, Usage.Explain(parsed));
        }

        try
        {
            // With no termination timeout, Ctrl+C ends a command at once, and a server takes its own time to shut down.
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parsed.InvokeAsync(configuration, stop);
        }
        catch (RevisionGridException refusal)
        {
            return Fail(terminal, refusal.Kind is ErrorKind.Overloaded or ErrorKind.Unavailable ? Failed : BadInput, refusal.Message);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or OperationCanceledException)
        {
            return Fail(terminal, Failed, failure.Message);
        }
        catch (Exception defect)
        {
            terminal.Error.WriteLine(defect);
            return Fail(terminal, Failed, $"Unexpected failure: {defect.Message}");
        }
    }

    public static Command Commands(Terminal terminal)
    {
        // A plain command, because RootCommand would name itself after the assembly in every usage line.
        var root = new Command(
            "revisiongrid",
            "Corrects a risk model's scores online, per site, as outcomes arrive. Not a certified medical device."
        )
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };
        Func<Terminal, Command>[] commands =
        [
            DemoCommand.Create,
            ServeCommand.Create,
            KeysCommand.Create,
            CertificatesCommand.Create,
            DatabaseCommands.Backup,
            DatabaseCommands.Restore,
            DatabaseCommands.Move,
            ReplayCommand.Create,
            PriorCommand.Create,
            BoundsCommand.Create,
            ImportCommand.Create,
            PredictCommand.Create,
            OutcomesCommand.Create,
            EventsCommand.Create,
            CorrectionsCommand.Create,
            ExportCommand.Create,
            VerifyCommand.Create,
            RepairCommand.Create,
        ];
        foreach (var create in commands)
        {
            root.Add(create(terminal));
        }

        return root;
    }

    private static int Fail(Terminal terminal, int exitCode, string message)
    {
        terminal.Error.WriteLine($"error: {Terminal.Printable(message)}");
        return exitCode;
    }
}
