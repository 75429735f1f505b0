using System.CommandLine;
using RevisionGrid.CaseFiles;
using static System.FormattableString;

namespace RevisionGrid.Silo.Cli;

internal static class VerifyCommand
{
    public static Command Create(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Print the result as JSON." };
        var command = new Command(
            "verify",
            "Recompute every served risk from the journal and check the hash chains. Exits 1 if anything disagrees. Needs a governor key."
        )
        {
            json,
        };
        var server = new ServerOptions();
        server.AddTo(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                using var client = server.Connect(parsed, terminal);
                client.AnswerWithin = Timeout.InfiniteTimeSpan;
                var result = await client.Call<Verification>(HttpMethod.Post, "/verify", null, stop);
                if (parsed.GetValue(json))
                {
                    terminal.Output.WriteJson(result);
                }
                else
                {
                    foreach (var line in Describe(client.Model, result))
                    {
                        terminal.Output.WriteLine(Terminal.Printable(line));
                    }
                }

                return result.Ok ? 0 : CommandLine.Failed;
            }
        );
        return command;
    }

    private static string[] Describe(string model, Verification result) =>
        result.Problem switch
        {
            null =>
            [
                $"Verified '{model}': {CellText.Count(result.Predictions, "served risk")} at {CellText.Count(result.Sites, "site")} recomputed, and the hash chains are whole.",
                Invariant($"Journal: {result.Entries:N0} entries, hash {result.JournalHash ?? "none"}"),
                Invariant($"Audit: {result.AuditEntries:N0} entries, hash {result.AuditHash ?? "none"}"),
            ],
            { Site: null, Sequence: 0 } sites => [$"Verification of '{model}' failed: {sites.Message}"],
            { Site: null } audit => [$"Verification of '{model}' failed at entry {audit.Sequence} of the audit: {audit.Message}"],
            var entry =>
            [
                $"Verification of '{model}' failed at entry {entry.Sequence} of the site '{entry.Site}'{(entry.Id is null ? "" : $", case '{entry.Id}'")}: {entry.Message}",
            ],
        };
}
