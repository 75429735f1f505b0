using System.CommandLine;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

internal static class ImportCommand
{
    public static Command Create(Terminal terminal)
    {
        var path = CaseFileOptions.FileArgument("Past cases, as for replay.");
        var command = new Command(
            "import",
            "Load past cases into a model that has none, creating it if need be. Safe to rerun. Needs an admin key."
        )
        {
            path,
        };
        var (server, reading) = (new ServerOptions(), new CaseFileOptions());
        var spec = new SpecOptions(reading);
        var events = new EventOptions(reading);
        server.AddTo(command);
        spec.AddTo(command);
        events.AddTo(command);
        reading.AddTo(command);
        var ties = new TieOption();
        ties.AddTo(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                OutputFile.Check([reading.SkippedPath(parsed)], [parsed.GetValue(path), events.Path(parsed), .. spec.Paths(parsed)]);
                using var client = server.Connect(parsed, terminal);
                using var file = await CaseFileOptions.Open(parsed.GetRequiredValue(path), terminal);
                var fitted = await spec.Fitted(parsed, terminal, await DeployedSpec(client, stop));
                var model = new RevisionModel(events.Assuming(fitted, parsed, terminal));

                // The whole file is read first, so that a bad row leaves nothing behind on the server.
                var options = await events.Read(model, new ReadOptions { KeepIds = true, Stop = stop }, parsed, terminal);
                var history = reading.ReadHistory(file, model, options, parsed, terminal);
                ties.Apply(history.Cases, parsed);
                var order = OrderRule.Judge(history.Cases, history.Cases.TimeOrder(), history.Cases.OutcomesToMeasure(model));
                terminal.Tell([], order is OutcomeOrder.Unrelated ? [] : [OrderRule.Explain(order)]);
                if ((await client.Define(model.Spec, stop)).Result is not DefinitionResult.Unchanged and var result)
                {
                    terminal.Tell(
                        [
                            result == DefinitionResult.Created
                                ? $"Created the model '{client.Model}'."
                                : $"Changed the thresholds of '{client.Model}' to the spec's.",
                        ],
                        []
                    );
                }

                using (var progress = new ProgressLine(terminal, "Importing", history.Cases.Count))
                {
                    await HistoryImport.Send(
                        history,
                        ModelClient.Body,
                        body => client.Call<ImportProgress>(HttpMethod.Post, "/imports", body, stop),
                        progress.Report,
                        stop
                    );
                }

                var cases = $"{CellText.Count(history.Cases.Count, "case")} at {CellText.Count(history.Cases.SiteNames.Count, "site")}";
                var matched = history.Events is var (read, unmatched) ? $", with {CellText.Count(read - unmatched, "event")}" : "";
                terminal.Output.WriteLine(Terminal.Printable($"Imported: '{client.Model}' holds the {cases} of {file.Name}{matched}."));
            }
        );
        return command;
    }

    private static async Task<ModelSpec?> DeployedSpec(ModelClient client, CancellationToken stop)
    {
        try
        {
            return await client.Spec(stop);
        }
        catch (RevisionGridException refusal) when (refusal.Kind == ErrorKind.NotFound)
        {
            return null;
        }
    }
}
