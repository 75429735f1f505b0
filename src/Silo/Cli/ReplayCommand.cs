using System.CommandLine;
using RevisionGrid.CaseFiles;
using RevisionGrid.Dashboard.Reports;
using RevisionGrid.Figures;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

internal static class ReplayCommand
{
    public static Command Create(Terminal terminal)
    {
        var path = CaseFileOptions.FileArgument(
            "Past cases, with the columns score and outcome, and if you have them id, time, site and treated."
        );
        var rowsPath = new Option<string>("--out")
        {
            Description = "Write the input's rows with revised, lower and upper, and under episodes whether each counted, as CSV.",
            HelpName = "file",
        };
        var json = new Option<bool>("--json") { Description = "Print every figure, overall and by site, as JSON." };
        var reportPath = new Option<string>("--report")
        {
            Description = "Write a report with charts, as one HTML file.",
            HelpName = "file",
        };
        var compare = new Option<bool>("--compare") { Description = "Also rank the locked model and every method on these cases." };
        var command = new Command("replay", "Show what revising would have done on past cases. Needs no server.")
        {
            path,
            rowsPath,
            reportPath,
            json,
            compare,
        };
        var reading = new CaseFileOptions();
        var spec = new SpecOptions(reading);
        var events = new EventOptions(reading);
        var ties = new TieOption();
        spec.AddTo(command);
        events.AddTo(command);
        reading.AddTo(command);
        ties.AddTo(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                OutputFile.Check(
                    [parsed.GetValue(rowsPath), parsed.GetValue(reportPath), reading.SkippedPath(parsed)],
                    [parsed.GetValue(path), events.Path(parsed), .. spec.Paths(parsed)]
                );
                using var file = await CaseFileOptions.Open(parsed.GetRequiredValue(path), terminal);
                var model = new RevisionModel(events.Assuming(await spec.Fitted(parsed, terminal), parsed, terminal));
                var options = await events.Read(model, new ReadOptions { Stop = stop }, parsed, terminal);
                var history = reading.ReadHistory(file, model, options, parsed, terminal);
                ties.Apply(history.Cases, parsed);
                ReplayFindings.FreeMemory(history.Cases);
                if (history.Cases.HasTimes && model.Window == TimeSpan.Zero)
                {
                    terminal.Tell(
                        [
                            "Each outcome is learned before the next case. If outcomes take time to be known, that flatters revising: "
                                + "add --window-days.",
                        ],
                        []
                    );
                }

                var replay = WithProgress(terminal, "Replaying", history.Cases.Count, progress =>
                    Replay.Run(model, history.Cases, progress, historyPoints: 0, keepsIntervals: parsed.GetValue(rowsPath) is not null)
                );
                var rowsWritten = Task.Run(() => WriteRows(parsed.GetValue(rowsPath), history, replay), stop);
                var findings = WithProgress(terminal, "Measuring", history.Cases.Count, progress => ReplayFindings.Of(replay, progress));
                findings = findings with
                {
                    Verdict = VerdictText.Of(findings),
                    Skipped = history.Skipped,
                    Warnings = [.. history.Warnings, .. options.Events?.Warnings ?? []],
                    EventsRead = history.Events?.Read,
                    EventsUnmatched = history.Events?.Unmatched,
                };
                await rowsWritten;
                if (parsed.GetValue(reportPath) is { } report)
                {
                    await File.WriteAllTextAsync(
                        report,
                        await ReportFile.Html(ReplayReport.View(Path.GetFileName(file.Name), replay)),
                        stop
                    );
                }

                if (parsed.GetValue(compare))
                {
                    findings = findings with { Comparison = Compare(terminal, replay, findings.Order) };
                }

                if (parsed.GetValue(json))
                {
                    terminal.Output.WriteJson(findings);
                }
                else
                {
                    ReplayText.Write(terminal.Output, model.Spec, findings);
                }
            }
        );
        return command;
    }

    private static Comparison Compare(Terminal terminal, ReplayResult replay, OutcomeOrder order) =>
        order is OutcomeOrder.Unrelated
            ? WithProgress(terminal, "Comparing", Comparison.RowsToRun(replay), progress => Comparison.Run(replay, progress))
            : new(0, [], "The methods cannot be compared on rows that are ordered by outcome.");

    private static T WithProgress<T>(Terminal terminal, string step, long rows, Func<IProgress<int>, T> run)
    {
        using var progress = new ProgressLine(terminal, step, rows);
        return run(progress);
    }

    private static void WriteRows(string? path, CaseHistory history, ReplayResult replay)
    {
        using var output = OutputFile.Create(path);
        if (output is not null)
        {
            RevisedRows.Write(output, history, replay);
        }
    }
}
