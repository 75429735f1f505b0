using System.CommandLine;
using System.Text.Json;
using RevisionGrid.CaseFiles;

namespace RevisionGrid.Silo.Cli;

internal static class RepairCommand
{
    private const string Description =
        "Rebuild what verify finds wrong. A damaged journal resumes from its last good entry, "
        + "and the rest is kept aside. Needs an admin key.";

    public static Command Create(Terminal terminal)
    {
        var site = new Option<string>("--site") { Description = "Only this site.", HelpName = "name" };
        var reason = new Option<string>("--reason") { Description = "Why, for the audit.", HelpName = "text" };
        var json = new Option<bool>("--json") { Description = "Print the result as JSON, with the ids of the cases to send again." };
        var command = new Command("repair", Description) { site, reason, json };
        var server = new ServerOptions();
        server.AddTo(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                using var client = server.Connect(parsed, terminal);
                client.AnswerWithin = Timeout.InfiniteTimeSpan;
                var request = new RepairRequest { Site = parsed.GetValue(site), Reason = parsed.GetValue(reason) };
                var result = await client.Call<RepairResult>(
                    HttpMethod.Post,
                    "/repair",
                    JsonSerializer.SerializeToUtf8Bytes(request, ContractJson.Options),
                    stop
                );
                if (parsed.GetValue(json))
                {
                    terminal.Output.WriteJson(result);
                }
                else
                {
                    Describe(client.Model, result).ToList().ForEach(line => terminal.Output.WriteLine(Terminal.Printable(line)));
                }

                return result.Remaining.Count == 0 ? 0 : CommandLine.Failed;
            }
        );
        return command;
    }

    private static IEnumerable<string> Describe(string model, RepairResult result)
    {
        yield return $"Checked {CellText.Count(result.Checked, "site")} of '{model}', and repaired {result.Repaired.Count}.";
        foreach (var site in result.Repaired)
        {
            yield return $"'{site.Site}': {site.Detail}";
            if (site.IdsToResend.Count > 0)
            {
                yield return $"Cases to send again: {string.Join(", ", site.IdsToResend)}";
            }
        }

        foreach (var problem in result.Remaining)
        {
            yield return $"Not repaired, {VerifyCommand.Describe(problem)}";
        }
    }
}
