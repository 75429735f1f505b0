using System.CommandLine;
using RevisionGrid.CaseFiles;
using RevisionGrid.Dashboard.Views;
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

    public static string Describe(Disagreement problem)
    {
        var ofCase = problem.Id is null ? "" : $", case '{problem.Id}'";
        return problem switch
        {
            { Site: null, Sequence: 0 } => $"at its list of sites: {problem.Message}",
            { Site: null } => $"at entry {problem.Sequence} of the audit: {problem.Message}",
            _ => $"at entry {problem.Sequence} of the site '{problem.Site}'{ofCase}: {problem.Message}",
        };
    }

    private static string[] Describe(string model, Verification result)
    {
        if (!result.Ok)
        {
            // A silo of version 0.1.0 gives only the first.
            var problems = result.Problems is [_, ..] ? result.Problems : [result.Problem!];
            var failures = problems.Select(problem => $"Verification of '{model}' failed {Describe(problem)}");
            return
            [
                .. failures,
                "Take a backup. `revisiongrid repair` then rebuilds what is derived, and resumes a journal from before its damage.",
            ];
        }

        var (risks, sites) = (
            CellText.Count(result.Predictions - result.NotRecomputed, "served risk"),
            CellText.Count(result.Sites, "site")
        );
        string[] removed = result.Removed == 0 ? [] : [Phrases.Removals(result)];
        return
        [
            $"Verified '{model}': {risks} at {sites} recomputed, and the hash chains are whole.",
            .. removed,
            Invariant($"Journal: {result.Entries:N0} entries, hash {result.JournalHash ?? "none"}"),
            Invariant($"Audit: {result.AuditEntries:N0} entries, hash {result.AuditHash ?? "none"}"),
        ];
    }
}
