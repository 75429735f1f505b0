using System.CommandLine;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

internal static class EventsCommand
{
    private const string Unmatched = "unmatched";
    private const string Refused = "refused";

    private static readonly string[] Statuses = ["matched", Unmatched, "duplicate", Refused];

    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "events",
            "Send the events in a file, to a model that assumes no event otherwise. A rerun changes nothing. Needs a service key."
        );
        var given = new BatchOptions(
            command,
            "Events, with the columns site and episode or id, and if you have it time.",
            "Write what became of each event, as CSV."
        );
        command.SetAction(
            async (parsed, stop) =>
            {
                using var client = given.Connect(parsed, terminal);
                using var file = await given.Open(parsed, terminal);
                var model = new RevisionModel(await client.Spec(stop));
                model.CheckTakesEvents();
                var events = Read(file, model, given.Reading, parsed, terminal, stop);
                if (given.IsDryRun(parsed))
                {
                    var trial = new BatchTrial();
                    Array.ForEach(events, reported => trial.Add(reported.Site!, reported.Time));
                    trial.Print(terminal, client.Model, "event");
                    return;
                }

                using var receipts = given.CreateOutput(parsed);
                var batch = new Batch(client, "/events", file, terminal);
                Report(terminal, await Send(batch, events, receipts, stop));
                given.Finish(batch, parsed);
            }
        );
        return command;
    }

    /// <summary>Oldest first, so that no later event labels an episode's scores only to be overtaken.</summary>
    private static FileEvent[] Read(
        InputFile file,
        RevisionModel model,
        CaseFileOptions reading,
        ParseResult parsed,
        Terminal terminal,
        CancellationToken stop
    )
    {
        using var skipped = OutputFile.Create(reading.SkippedPath(parsed));
        var options = new ReadOptions
        {
            Skipped = skipped,
            Clock = terminal.Clock,
            Stop = stop,
        };
        var table = EventFile.Read(file, model, reading.Choices(parsed), options);
        terminal.Tell(table.Notes, table.Warnings);
        if (table.Events.Any(reported => reported.Site is null))
        {
            terminal.Warn($"No site is named, so the events go to the site '{CaseTable.DefaultSite}'; to name another, add --site NAME.");
        }

        return [.. table.Events.Select(each => each with { Site = each.Site ?? CaseTable.DefaultSite }).OrderBy(each => each.Time)];
    }

    private static async Task<List<Receipt>> Send(Batch batch, FileEvent[] events, TextWriter? output, CancellationToken stop)
    {
        List<Receipt> receipts = [];
        void Record(BatchAnswer answer)
        {
            var (sent, status) = (events[receipts.Count], answer.Error is null ? answer.Status.ToString() : Refused);
            receipts.Add(new(sent, status, answer.Corrected));
            output?.WriteLine(
                CsvText.Row(sent.Site, sent.Request.Episode, sent.Request.Id, status, answer.Corrected ? 1 : 0, answer.Error)
            );
        }

        output?.WriteLine("site,episode,id,status,corrected,error");
        await batch.Send(
            events.Select(reported => (reported.Line, reported.Request)),
            events.Length,
            RequestBatches.Size,
            answers => Array.ForEach(answers, Record),
            stop
        );
        return receipts;
    }

    private static void Report(Terminal terminal, List<Receipt> receipts)
    {
        var counts = Statuses.Select(status => $"{receipts.Count(receipt => receipt.Status == status):N0} {status}");
        var corrected = receipts.Count(receipt => receipt.Corrected);
        var late = corrected > 0 ? $" {corrected:N0} came after the window had closed, and corrected what was learned." : "";
        terminal.Output.WriteLine($"Sent {CellText.Count(receipts.Count, "event")}: {string.Join(", ", counts)}.{late}");
        if (receipts.Where(receipt => receipt.Status == Unmatched).Select(receipt => receipt.Sent).ToList() is [_, ..] unmatched)
        {
            terminal.Warn(
                $"No case matches {CellText.Count(unmatched.Count, "event")} yet: {FileEvent.FirstOf(unmatched)}. "
                    + "The server keeps such events until their scores come. If those were sent already, check the names and sites."
            );
        }
    }

    private sealed record Receipt(FileEvent Sent, string Status, bool Corrected);
}
