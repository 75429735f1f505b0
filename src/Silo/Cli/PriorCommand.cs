using System.CommandLine;

namespace RevisionGrid.Silo.Cli;

internal static class PriorCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "prior",
            "Print the spec with its prior fitted on baseline cases and any regret budget applied, ready to deploy."
        );
        var reading = new CaseFileOptions();
        var spec = new SpecOptions(reading, needsBaseline: true);
        spec.AddTo(command);
        reading.AddTo(command, forBaselineOnly: true);
        command.SetAction(
            async (parsed, _) =>
            {
                OutputFile.Check([reading.SkippedPath(parsed)], spec.Paths(parsed));
                terminal.Output.WriteLine(SpecJson.Write(await spec.Fitted(parsed, terminal)));
            }
        );
        return command;
    }
}
