using System.CommandLine;
using RevisionGrid.CaseFiles;

namespace RevisionGrid.Silo.Cli;

internal static class OutcomesCommand
{
    private const string Refused = "refused";

    public static Command Create(Terminal terminal)
    {
        var path = CaseFileOptions.FileArgument("Outcomes, with the columns id, site and outcome, and if you have them treated and time.");
        var outPath = new Option<string>("--out") { Description = "Write what became of each outcome, as CSV.", HelpName = "file" };
        var command = new Command(
            "outcomes",
            "Send the outcomes in a file, for cases already predicted. A rerun teaches nothing twice. Needs a service key."
        )
        {
            path,
            outPath,
        };
        var (server, reading) = (new ServerOptions(), new CaseFileOptions());
        server.AddTo(command);
        reading.AddTo(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                OutputFile.Check([parsed.GetValue(outPath), reading.SkippedPath(parsed)], [parsed.GetValue(path)]);
                using var client = server.Connect(parsed, terminal);
                using var file = await CaseFileOptions.Open(parsed.GetRequiredValue(path), terminal);

                // Shows a wrong key or model before the file is read, and on a night with no outcomes.
                _ = await client.Spec(stop);
                var (known, pending) = (new List<(DateTime Time, int Line, OutcomeRequest Request)>(), 0);
                reading.ReadBatch(file, null, new ReadOptions { Use = FileUse.Outcomes, Stop = stop }, parsed, terminal, reader =>
                {
                    if (reader.Current is not { Outcome: { } outcome } row)
                    {
                        pending++;
                        return;
                    }

                    known.Add(
                        (
                            row.Time ?? DateTime.MaxValue,
                            row.Line,
                            new OutcomeRequest
                            {
                                Site = reader.SiteName,
                                Id = row.Id.ToString(),
                                Outcome = outcome ? 1 : 0,
                                Treated = row.Treated,
                            }
                        )
                    );
                });

                using var receipts = OutputFile.Create(parsed.GetValue(outPath));
                receipts?.WriteLine("site,id,status,error");
                var counts = new Dictionary<string, int>
                {
                    ["learned"] = 0,
                    ["held"] = 0,
                    ["excluded"] = 0,
                    ["duplicate"] = 0,
                    [Refused] = 0,
                };
                var batch = new Batch(client, "/outcomes", file, terminal);

                // A site learns outcomes as they arrive, so they go oldest first, however the file is sorted.
                var requests = known.OrderBy(item => item.Time).Select(item => (item.Line, item.Request));
                await batch.Send(
                    requests,
                    known.Count,
                    request => RequestBatches.Size(request.Site, request.Id),
                    answers => Record(answers, counts, receipts),
                    stop
                );
                var waiting = pending > 0 ? $" {CellText.Count(pending, "row")} had no outcome yet." : "";
                terminal.Output.WriteLine(
                    Terminal.Printable(
                        $"Sent {CellText.Count(known.Count, "outcome")}: {string.Join(", ", counts.Select(count => $"{count.Value:N0} {count.Key}"))}.{waiting}"
                    )
                );
                batch.Finish(
                    reading.Choices(parsed),
                    receipts is null ? "--out FILE lists each row's status." : $"{parsed.GetValue(outPath)} lists each row's status."
                );
            }
        );
        return command;
    }

    private static void Record(BatchAnswer[] answers, Dictionary<string, int> counts, TextWriter? receipts)
    {
        foreach (var answer in answers)
        {
            var status = answer.Error is null ? answer.Status.ToString() : Refused;
            counts[status] = counts.GetValueOrDefault(status) + 1;
            receipts?.WriteLine(CsvText.Row(answer.Site, answer.Id, status, answer.Error));
        }
    }
}
