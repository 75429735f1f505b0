using RevisionGrid.CaseFiles;

namespace RevisionGrid.Silo.Cli;

/// <summary>Sends a file's cases in batches, and hands back each one's answer in order.</summary>
internal sealed class Batch(ModelClient client, string route, InputFile file, Terminal terminal)
{
    private const int RefusalsShown = 10;

    private readonly List<(int Line, BatchAnswer Answer)> firstRefused = [];
    private readonly Dictionary<string, (int FirstLine, int Rows)> warnings = [];
    private int sent;

    public int Refused { get; private set; }

    /// <param name="total">How many cases there are, for showing progress.</param>
    /// <param name="take">Given each batch's answers.</param>
    /// <param name="otherwise">By a row's line and request, another request to try if the server knows no such case.</param>
    public async Task Send<T>(
        IEnumerable<(int Line, T Request)> cases,
        int total,
        Func<T, int> size,
        Action<BatchAnswer[]> take,
        CancellationToken stop,
        Func<int, T, T?>? otherwise = null
    )
        where T : class
    {
        using var progress = new ProgressLine(terminal, "Sending", total);
        var batches = RequestBatches
            .Of(cases, item => size(item.Request))
            .Select(items => (Items: items, Body: ModelClient.Body(items.ConvertAll(item => item.Request))));
        await foreach (var (items, body) in RequestBatches.OneAhead(batches))
        {
            var answers = await Post(body, items.Count, stop);
            if (otherwise is not null)
            {
                await TryAgain(answers, index => otherwise(items[index].Line, items[index].Request), size, stop);
            }

            foreach (var (item, answer) in items.Zip(answers).Where(pair => pair.Second.Error is not null))
            {
                if (Refused++ < RefusalsShown)
                {
                    firstRefused.Add((item.Line, answer));
                }
            }

            foreach (var (item, answer) in items.Zip(answers))
            {
                if (answer.Warning is { } warning)
                {
                    var (firstLine, rows) = warnings.GetValueOrDefault(warning, (item.Line, 0));
                    warnings[warning] = (firstLine, rows + 1);
                }
            }

            progress.Clear();
            take(answers);
            progress.Report(sent += items.Count);
        }
    }

    /// <summary>Reports the server's warnings and refusals. Unless refused rows are to be skipped, they make the command fail.</summary>
    /// <param name="listing">Says where all of them are listed.</param>
    public void Finish(FileChoices choices, string listing)
    {
        foreach (var (warning, (line, rows)) in warnings)
        {
            var others = rows > 1 ? $" and {CellText.Count(rows - 1, "later row")}" : "";
            terminal.Warn($"{file.Place(line)}{others}: {warning}");
        }

        foreach (var (line, answer) in firstRefused)
        {
            terminal.Warn($"{file.Place(line)}: {answer.Error}");
        }

        var summary = $"the server refused {CellText.Count(Refused, "row")} and took {sent - Refused:N0}. {listing}";
        if (Refused > 0 && !choices.SkipInvalid)
        {
            // With most rows refused, the file or the model is the wrong one, and passing over the error would hide that every night.
            var remedy =
                Refused * 2L > sent
                    ? "That is most of them: check the model, and the file's ids and sites."
                    : $"To let such rows pass without an error, {choices.Remedy("skip-invalid")}.";
            throw file.Refuse("skip-invalid", $"{summary} {remedy}");
        }

        if (Refused > 0)
        {
            terminal.Warn($"{file.Name}: {summary}");
        }
    }

    private async Task TryAgain<T>(BatchAnswer[] answers, Func<int, T?> otherRequest, Func<T, int> size, CancellationToken stop)
        where T : class
    {
        var unknown = Enumerable.Range(0, answers.Length).Where(index => answers[index].IsNotFound);
        var retries = unknown.Select(index => (Index: index, Request: otherRequest(index))).Where(retry => retry.Request is not null);
        foreach (var some in RequestBatches.Of(retries.ToList(), retry => size(retry.Request!)))
        {
            var again = await Post(ModelClient.Body(some.ConvertAll(retry => retry.Request)), some.Count, stop);
            foreach (var (retry, answer) in some.Zip(again).Where(pair => !pair.Second.IsNotFound))
            {
                answers[retry.Index] = answer;
            }
        }
    }

    private async Task<BatchAnswer[]> Post(byte[] body, int count, CancellationToken stop)
    {
        var answers = await client.Call<BatchAnswer[]>(HttpMethod.Post, route, body, stop);
        return answers.Length == count
            ? answers
            : throw new IOException($"The server gave {answers.Length} answers to a batch of {count}.");
    }
}
