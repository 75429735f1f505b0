using System.CommandLine;
using System.Text.Json.Serialization;
using RevisionGrid.CaseFiles;

namespace RevisionGrid.Silo.Cli;

internal static class CorrectionsCommand
{
    private static readonly string[] Statuses = ["corrected", "withdrawn", "unchanged", "refused"];

    public static Command Create(Terminal terminal)
    {
        var reason = new Option<string>("--reason") { Description = "Why. It is kept in the audit with each correction.", Required = true };
        var withdraw = new Option<bool>("--withdraw-empty") { Description = "Withdraw the outcome of each case whose row has none." };
        var command = new Command(
            "corrections",
            "Correct the outcomes in a file. The sites relearn, and past answers stand. A rerun changes nothing. Needs a service key."
        )
        {
            reason,
            withdraw,
        };
        var given = new BatchOptions(
            command,
            "The right outcomes, with the columns id, site and outcome, and if it changes treated.",
            "Write what became of each correction, as CSV."
        );
        command.SetAction(
            async (parsed, stop) =>
            {
                var rows = new Rows(Names.CheckText(parsed.GetValue(reason), "--reason"), parsed.GetValue(withdraw));
                using var client = given.Connect(parsed, terminal);
                using var file = await given.Open(parsed, terminal);
                var options = new ReadOptions
                {
                    Use = FileUse.Outcomes,

                    // Corrections may well all be events, which in a night's outcomes would earn a warning.
                    AssumesNoEvent = true,
                    MayBeByEpisode = (await client.Spec(stop)).Episodes is { HorizonHours: null },
                    Stop = stop,
                };
                given.Reading.ReadBatch(file, null, options, parsed, terminal, rows.Add);
                if (rows.PassedOver > 0)
                {
                    terminal.Warn(
                        $"Passed over {CellText.Count(rows.PassedOver, "row")} with no outcome. "
                            + "To withdraw the outcomes of such cases, add --withdraw-empty."
                    );
                }

                if (given.IsDryRun(parsed))
                {
                    rows.Trial.Print(terminal, client.Model, "correction", rows.Split);
                    return;
                }

                using var receipts = given.CreateOutput(parsed);
                var batch = new Batch(client, "/corrections", file, terminal);
                var statuses = await Send(batch, rows, receipts, stop);
                var counts = Statuses.Select(status => $"{statuses.Count(status.Equals):N0} {status}");
                terminal.Output.WriteLine($"Sent {CellText.Count(statuses.Count, "correction")}: {string.Join(", ", counts)}.");
                given.Finish(batch, parsed);
            }
        );
        return command;
    }

    private static async Task<List<string>> Send(Batch batch, Rows rows, TextWriter? receipts, CancellationToken stop)
    {
        List<string> statuses = [];
        void Record(BatchAnswer answer)
        {
            var sent = rows.ToSend[statuses.Count].Request;
            var status = answer switch
            {
                { Error: not null } => "refused",
                { Corrected: false } => "unchanged",
                _ => sent.Outcome is null ? "withdrawn" : "corrected",
            };
            statuses.Add(status);
            receipts?.WriteLine(CsvText.Row(sent.Site, sent.Episode, sent.Id, status, answer.Error));
        }

        receipts?.WriteLine("site,episode,id,status,error");
        await batch.Send(
            rows.ToSend,
            rows.ToSend.Count,
            request => RequestBatches.Size(request.Site, request.Id + request.Reason, episode: request.Episode),
            answers => Array.ForEach(answers, Record),
            stop,
            rows.AsWritten
        );
        return statuses;
    }

    /// <summary>Unlike other nulls, that of a withdrawal has to be written.</summary>
    private sealed record Correction(
        string Site,
        string Id,
        string? Episode,
        [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] int? Outcome,
        bool? Treated,
        string Reason
    );

    private sealed class Rows(string reason, bool withdrawEmpty)
    {
        private readonly Dictionary<int, string> idsAsWritten = [];

        public List<(int Line, Correction Request)> ToSend { get; } = [];

        public BatchTrial Trial { get; } = new();

        public int PassedOver { get; private set; }

        public string Split => $"{With(1):N0} to an event, {With(0):N0} to no event, and {With(null):N0} to withdraw.";

        public void Add(CaseReader reader)
        {
            var row = reader.Current;
            if (row.Outcome is null && !withdrawEmpty)
            {
                PassedOver++;
                return;
            }

            var id = row.Episode.IsEmpty ? row.Id.ToString() : "";
            int? outcome = row.Outcome is { } happened ? Convert.ToInt32(happened) : null;
            bool? treated = reader.Columns.SaysTreated(reader.Cells) ? row.Treated : null;
            ToSend.Add((row.Line, new(reader.SiteName, id, row.EpisodeOrNull, outcome, treated, reason)));
            Trial.Add(reader);
            if (row.IdAsWritten is { } written && row.Episode.IsEmpty)
            {
                idsAsWritten[row.Line] = written;
            }
        }

        /// <summary>A case that came through the API, or through release 0.1.0, may be stored under the id 7.0.</summary>
        public Correction? AsWritten(int line, Correction request) =>
            idsAsWritten.TryGetValue(line, out var id) ? request with { Id = id } : null;

        private int With(int? outcome) => ToSend.Count(row => row.Request.Outcome == outcome);
    }
}
