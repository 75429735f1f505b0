using System.CommandLine;
using System.Text.Json;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

internal static class ImportCommand
{
    public static Command Create(Terminal terminal)
    {
        var path = CaseFileOptions.FileArgument("Past cases, as for replay.");
        var command = new Command("import", "Load past cases as history, creating the model if need be. Safe to rerun. Needs an admin key.")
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
        var mode = TypedOption.Choice<SiteMode>(
            "--mode",
            "What the sites start in. In shadow, clinicians get the original score. Default: as the policy says, which at first is live."
        );
        command.Add(mode);
        var reason = new Option<string>("--reason")
        {
            Description = "For the audit. Needed if the model already has sites, as when a hospital joins.",
        };
        command.Add(reason);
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

                await SettleMode(client, history, parsed.GetValue(mode), terminal, stop);
                using (var progress = new ProgressLine(terminal, "Importing", history.Cases.Count))
                {
                    await HistoryImport.Send(
                        history,
                        chunk => ModelClient.Body(chunk with { Reason = parsed.GetValue(reason) }),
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

    private static async Task SettleMode(
        ModelClient client,
        CaseHistory history,
        SiteMode? chosen,
        Terminal terminal,
        CancellationToken stop
    )
    {
        var model = await client.Call<ModelDetails>(HttpMethod.Get, "", null, stop);
        if (chosen is { } mode && StartingMode.PolicyFor(model, history, mode) is { } policy)
        {
            var change = JsonSerializer.SerializeToNode(policy, ContractJson.Options)!;
            change["reason"] = StartingMode.Reason;
            StartingMode.RequireApplied(await client.Call<ChangeResult>(HttpMethod.Put, "/policy", ModelClient.Body(change), stop));
        }

        if (model.Importing)
        {
            return;
        }

        var consequence = (chosen ?? model.Policy.Policy.NewSiteMode) switch
        {
            SiteMode.Live when chosen is null =>
                "live: callers get revised risks from the next case. To start in shadow, use --mode shadow.",
            SiteMode.Live => "live: callers get revised risks from the next case.",
            SiteMode.Shadow => "in shadow: callers get the original score until a governor puts a site live.",
            _ => "frozen: callers get the revision as it stood before any outcome.",
        };
        terminal.Tell(
            [
                model.Sites.Count == 0
                    ? $"The sites will serve {consequence}"
                    : $"The model's sites keep their modes. New ones will serve {consequence}",
            ],
            []
        );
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
