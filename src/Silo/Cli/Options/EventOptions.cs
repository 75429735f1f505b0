using System.CommandLine;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

/// <summary>The options that give a history its outcomes as a table of events.</summary>
internal sealed class EventOptions(CaseFileOptions reading)
{
    private const string ColumnFlag = "events-column";

    private readonly Option<string> path = new("--events")
    {
        Description = "A table with a row for each event: episode or id, and if you have them site and time. Turns on assumeNoEvent.",
        HelpName = "file",
    };

    private readonly Option<string[]> columns = new($"--{ColumnFlag}")
    {
        Description = "As --column, for where the events table differs, as in time=onset. May be repeated.",
        HelpName = "role=name",
        Arity = ArgumentArity.OneOrMore,
    };

    public void AddTo(Command command)
    {
        command.Add(path);
        command.Add(columns);
    }

    public string? Path(ParseResult parsed) => parsed.GetValue(path);

    /// <summary>The spec under which whatever has no event is 0, if events are given.</summary>
    public ModelSpec Assuming(ModelSpec spec, ParseResult parsed, Terminal terminal)
    {
        if (Path(parsed) is null || spec.AssumeNoEvent)
        {
            return spec;
        }

        if (spec.OutcomeWindowDays == 0)
        {
            throw RevisionGridException.Invalid(
                "outcomeWindowDays",
                "--events needs an outcome window, to say when a case with no event counts as 0. Add --window-days."
            );
        }

        terminal.Tell(["--events turns on assumeNoEvent: a case with no event when its window closes counts as 0."], []);
        return spec with { AssumeNoEvent = true };
    }

    /// <summary>The options for reading the cases, with the events if any are given.</summary>
    public async Task<ReadOptions> Read(RevisionModel model, ReadOptions options, ParseResult parsed, Terminal terminal)
    {
        var own = CaseFileOptions.Columns(parsed.GetValue(columns) ?? [], ColumnFlag);
        if (Path(parsed) is not { } named)
        {
            return own.Count == 0 ? options : throw RevisionGridException.Invalid(ColumnFlag, $"--{ColumnFlag} needs --events FILE.");
        }

        using var file = await CaseFileOptions.Open(named, terminal);
        var shared = reading.Choices(parsed);
        var sheet = FilePreview.Sheets(file).Contains(shared.Sheet) ? shared.Sheet : null;
        var choices = shared with { Columns = own, ColumnFlag = ColumnFlag, Sheet = sheet };
        var events = EventFile.ReadFor(shared, file, model, choices, options with { Clock = terminal.Clock });
        terminal.Tell([.. events.Notes], events.Warnings, file.Name);
        return options with { Events = events };
    }
}
