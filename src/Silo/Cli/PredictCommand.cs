using System.CommandLine;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

internal static class PredictCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "predict",
            "Get the served risk of each case in a file, as CSV. A rerun gives the same answers. Needs a service key."
        );
        var given = new BatchOptions(
            command,
            "New cases, with the columns id, site and score, those the spec names, and if you have it time.",
            "Write the risks here instead of to standard output."
        );
        command.SetAction(
            async (parsed, stop) =>
            {
                using var client = given.Connect(parsed, terminal);
                using var file = await given.Open(parsed, terminal);
                var model = new RevisionModel(await client.Spec(stop));
                var options = new ReadOptions
                {
                    Use = FileUse.Predictions,
                    Clock = terminal.Clock,
                    Stop = stop,
                };
                var trial = new BatchTrial();
                var (least, sum, most) = (1.0, 0.0, 0.0);
                given.Reading.ReadBatch(file, model, options, parsed, terminal, reader =>
                {
                    trial.Add(reader);
                    var risk = model.Original(reader.Current.Score);
                    (least, sum, most) = (Math.Min(least, risk), sum + risk, Math.Max(most, risk));
                });
                var total = trial.Count;
                if (given.IsDryRun(parsed))
                {
                    var risks =
                        $"As risks, the scores run from {Percent(least)} to {Percent(most)}, with a mean of {Percent(sum / total)}.";
                    trial.Print(terminal, client.Model, "case", risks);
                    return;
                }

                using var outFile = given.CreateOutput(parsed);
                var output = outFile ?? terminal.Output;
                output.Write("site,id,risk,lower,upper,original,revised,mode,limitedBy,error\n");
                var batch = new Batch(client, "/predictions", file, terminal);
                var requests = Requests(file, model, given.Reading.Choices(parsed), options);
                SortedSet<int> versions = [];
                await batch.Send(
                    requests,
                    total,
                    request => RequestBatches.Size(request.Site, request.Id, request.Values, request.Episode),
                    answers =>
                    {
                        output.Write(string.Concat(answers.Select(Line)));
                        versions.UnionWith(answers.Select(answer => answer.Version).OfType<int>());
                    },
                    stop
                );
                var under = versions.Max > 1 ? $", under version {string.Join(" and ", versions)} of the model" : "";
                terminal.Error.WriteLine($"Answered {CellText.Count(total - batch.Refused, "case")}{under}.");
                batch.Finish(given.Reading.Choices(parsed), "The output's column error says why.");
            }
        );
        return command;
    }

    private static IEnumerable<(int Line, PredictionRequest Request)> Requests(
        InputFile file,
        RevisionModel model,
        FileChoices choices,
        ReadOptions options
    )
    {
        using var reader = new CaseReader(file, model, choices, options);
        var row = reader.Current;
        while (reader.MoveNext())
        {
            var values = reader.Columns.Values!.Named(row.Inputs);
            yield return (
                row.Line,
                new PredictionRequest
                {
                    Site = reader.SiteName,
                    Id = row.Id.ToString(),
                    Episode = row.EpisodeOrNull,
                    Score = row.Score,
                    Time = row.Time,
                    Values = values,
                }
            );
        }
    }

    private static string Percent(double risk) => FormattableString.Invariant($"{100 * risk:0.###}%");

    private static string Line(BatchAnswer answer) =>
        CsvText.Row(
            answer.Site,
            answer.Id,
            answer.Risk,
            answer.Lower,
            answer.Upper,
            answer.Original,
            answer.Revised,
            answer.Mode,
            answer.LimitedBy,
            answer.Error
        ) + "\n";
}
