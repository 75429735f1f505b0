using System.CommandLine;
using RevisionGrid.CaseFiles;

namespace RevisionGrid.Silo.Cli;

internal static class OutcomesCommand
{
    private const string Refused = "refused";

    private static readonly string[] Statuses = ["learned", "held", "excluded", "duplicate", Refused];

    public static Command Create(Terminal terminal)
    {
        var keepIfEarly = new Option<bool>("--keep-if-early")
        {
            Description = "Have the server keep an outcome whose case has yet to come, instead of refusing it.",
        };
        var command = new Command(
            "outcomes",
            "Send the outcomes in a file, for cases already predicted. A rerun teaches nothing twice. Needs a service key."
        )
        {
            keepIfEarly,
        };
        var given = new BatchOptions(
            command,
            "Outcomes, with the columns id, site and outcome, and if you have them treated and time.",
            "Write what became of each outcome, as CSV."
        );
        command.SetAction(
            async (parsed, stop) =>
            {
                using var client = given.Connect(parsed, terminal);
                using var file = await given.Open(parsed, terminal);

                // Also shows a wrong key or model before the file is read, and on a night with no outcomes.
                var spec = await client.Spec(stop);
                var options = new ReadOptions
                {
                    Use = FileUse.Outcomes,
                    AssumesNoEvent = spec.AssumeNoEvent,
                    MayBeByEpisode = spec.Episodes is { HorizonHours: null },
                    Stop = stop,
                };
                var night = new Night(parsed.GetValue(keepIfEarly));
                given.Reading.ReadBatch(file, null, options, parsed, terminal, night.Add);
                if (given.IsDryRun(parsed))
                {
                    var events = night.Known.Count(row => row.Request.Outcome == 1);
                    var split = $"{CellText.Count(events, "event")} and {CellText.Count(night.Known.Count - events, "non-event")}.";
                    night.Trial.Print(terminal, client.Model, "outcome", split + night.Waiting);
                    return;
                }

                using var receipts = given.CreateOutput(parsed);
                var batch = new Batch(client, "/outcomes", file, terminal);
                var counts = await Send(batch, night, receipts, stop);
                var statuses = string.Join(", ", counts.Select(count => $"{count.Value:N0} {count.Key}"));
                terminal.Output.WriteLine(
                    Terminal.Printable($"Sent {CellText.Count(night.Known.Count, "outcome")}: {statuses}.{night.Waiting}")
                );
                given.Finish(batch, parsed);
            }
        );
        return command;
    }

    private static async Task<Dictionary<string, int>> Send(Batch batch, Night night, TextWriter? receipts, CancellationToken stop)
    {
        var counts = Statuses.ToDictionary(status => status, _ => 0);
        var byEpisode = night.Known.Exists(row => row.Request.Episode is not null);
        receipts?.WriteLine(byEpisode ? "site,id,status,error,episode" : "site,id,status,error");

        // A site learns outcomes as they arrive, so they go oldest first, however the file is sorted.
        var requests = night.Known.OrderBy(row => row.Time).Select(row => (row.Line, row.Request)).ToList();
        var answered = 0;
        void Record(BatchAnswer answer)
        {
            var status = answer.Error is null ? answer.Status.ToString() : Refused;
            counts[status] = counts.GetValueOrDefault(status) + 1;
            object?[] episode = byEpisode ? [requests[answered++].Request.Episode] : [];
            receipts?.WriteLine(CsvText.Row([answer.Site, answer.Id, status, answer.Error, .. episode]));
        }

        await batch.Send(
            requests,
            night.Known.Count,
            request => RequestBatches.Size(request.Site, request.Id, episode: request.Episode),
            answers => Array.ForEach(answers, Record),
            stop,
            night.AsWritten
        );
        return counts;
    }

    /// <summary>A file's outcomes, and its rows that have none yet.</summary>
    private sealed class Night(bool keepIfEarly)
    {
        private readonly Dictionary<int, string> idsAsWritten = [];
        private int pending;

        public List<(DateTime Time, int Line, OutcomeRequest Request)> Known { get; } = [];

        public BatchTrial Trial { get; } = new();

        public string Waiting => pending > 0 ? $" {CellText.Count(pending, "row")} had no outcome yet." : "";

        public void Add(CaseReader reader)
        {
            if (reader.Current is not { Outcome: { } outcome } row)
            {
                pending++;
                return;
            }

            var request = new OutcomeRequest
            {
                Site = reader.SiteName,

                // A stay has one outcome, whichever of its scores the row names.
                Id = row.Episode.IsEmpty ? row.Id.ToString() : "",
                Episode = row.EpisodeOrNull,
                Outcome = outcome ? 1 : 0,
                Treated = row.Treated,
                KeepIfEarly = keepIfEarly,
            };
            Known.Add((row.Time ?? DateTime.MaxValue, row.Line, request));
            Trial.Add(reader);
            if (row.IdAsWritten is { } id && request.Episode is null)
            {
                idsAsWritten[row.Line] = id;
            }
        }

        /// <summary>A case that came through the API, or through release 0.1.0, may be stored under the id 7.0.</summary>
        public OutcomeRequest? AsWritten(int line, OutcomeRequest request) =>
            idsAsWritten.TryGetValue(line, out var id) ? request with { Id = id } : null;
    }
}
