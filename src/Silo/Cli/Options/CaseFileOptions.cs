using System.CommandLine;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

/// <summary>The options that say how to read a file, the same in every command that reads one.</summary>
internal sealed class CaseFileOptions
{
    private readonly Option<string[]> columns = new("--column")
    {
        Description = "The column that holds a role or variable, as in score=risk_pct or site=#3. ROLE= means none. May be repeated.",
        HelpName = "role=name",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> site = new("--site") { Description = "The site of rows that name none.", HelpName = "name" };
    private readonly Option<bool> skipInvalid = new("--skip-invalid")
    {
        Description = "Count and leave out rows that cannot be used, instead of stopping.",
    };
    private readonly Option<string> skipped = new("--skipped")
    {
        Description = "Save the rows left out, with their reasons, as CSV.",
        HelpName = "file",
    };
    private readonly Option<RepeatedIds?> repeatedIds = TypedOption.Choice<RepeatedIds>(
        "--repeated-ids",
        "The row to keep when one id has different rows."
    );
    private readonly Option<DateForm?> dates = TypedOption.Choice<DateForm>(
        "--dates",
        "How to read dates that the file leaves in doubt: dmy, mdy or ymd; "
            + "for plain numbers, excel, sas, sas-seconds, unix, unix-ms or unix-days."
    );

    private readonly Option<string> timeZone = new("--time-zone")
    {
        Description = "The zone of times that have no offset, such as Europe/Paris. Default: UTC.",
        HelpName = "zone",
    };
    private readonly Option<DecimalMark?> decimalMark = TypedOption.Choice<DecimalMark>(
        "--decimal",
        "The decimal mark, if the file leaves 1,234 in doubt."
    );
    private readonly Option<string> encoding = new("--encoding")
    {
        Description = "The encoding, if not UTF-8, UTF-16 or Windows-1252.",
        HelpName = "name",
    };
    private readonly Option<string> sheet = new("--sheet")
    {
        Description = "The sheet to read, if a workbook has several with cases.",
        HelpName = "name",
    };

    private readonly Option<YesOrNo?> rowNames = TypedOption.Choice<YesOrNo>(
        "--row-names",
        "Whether rows that have one cell more than the header start with a row name, as R writes them."
    );

    private readonly Option<string[]> events = Repeatable(
        "--event",
        "value",
        "The outcome's value that means the event, such as 2 or died, if it is not 1."
    );
    private readonly Option<string[]> noEvents = Repeatable(
        "--no-event",
        "value",
        "A value that means no event. Needed only if the outcome has several."
    );
    private readonly Option<string[]> missing = Repeatable(
        "--missing",
        "name=code",
        "A code for a missing value, as in age=999. Without a name it holds for all but the id and the site."
    );

    public static Argument<string> FileArgument(string content) =>
        new("file") { Description = $"{content} CSV, TSV, xlsx, Parquet or JSON Lines; text may be gzipped. - reads standard input." };

    public static Task<InputFile> Open(string path, Terminal terminal) =>
        path == "-" ? InputFile.Spool(terminal.OpenInput(), "standard input") : InputFile.Open(path);

    /// <param name="forBaselineOnly">Leaves out the option for the site, which a prior does not use.</param>
    public void AddTo(Command command, bool forBaselineOnly = false)
    {
        Option[] options = [columns, site, skipInvalid, skipped, repeatedIds, dates, timeZone, decimalMark, encoding, sheet];
        Option[] codes = [rowNames, events, noEvents, missing];
        foreach (var option in options.Concat(codes).Except(forBaselineOnly ? [site] : []))
        {
            command.Add(option);
        }
    }

    public string? SkippedPath(ParseResult parsed) => parsed.GetValue(skipped);

    public FileChoices Choices(ParseResult parsed) =>
        new()
        {
            Columns = Columns(parsed.GetValue(columns) ?? [], "column"),
            Site = parsed.GetValue(site),
            SkipInvalid = parsed.GetValue(skipInvalid),
            RepeatedIds = parsed.GetValue(repeatedIds),
            Dates = parsed.GetValue(dates),
            TimeZone = parsed.GetValue(timeZone),
            Decimal = parsed.GetValue(decimalMark),
            Encoding = parsed.GetValue(encoding),
            Sheet = parsed.GetValue(sheet),
            RowNames = parsed.GetValue(rowNames),
            Events = parsed.GetValue(events) ?? [],
            NoEvents = parsed.GetValue(noEvents) ?? [],
            Missing = parsed.GetValue(missing) ?? [],
        };

    /// <summary>Reads a whole file of past cases, and tells the user how it was read.</summary>
    public CaseHistory ReadHistory(InputFile file, RevisionModel model, ReadOptions options, ParseResult parsed, Terminal terminal)
    {
        CaseHistory history;

        // A second file's skipped rows would not fit under the first one's columns.
        using (var skipped = options.IsSecondFile ? TextWriter.Null : OutputFile.Create(SkippedPath(parsed)))
        using (var progress = new ProgressLine(terminal, "Reading"))
        {
            history = CaseHistory.Read(
                file,
                model,
                Choices(parsed),
                options with
                {
                    Skipped = skipped,
                    Progress = progress.Report,
                    Clock = terminal.Clock,
                }
            );
        }

        terminal.Tell(history.Notes, history.Warnings, options.IsSecondFile ? file.Name : null);
        return history;
    }

    /// <summary>Reads a batch file to its end, so that a bad row stops the command before anything is sent.</summary>
    /// <param name="take">Called with the reader at each case.</param>
    public void ReadBatch(
        InputFile file,
        RevisionModel? model,
        ReadOptions options,
        ParseResult parsed,
        Terminal terminal,
        Action<CaseReader> take
    )
    {
        using var skipped = OutputFile.Create(SkippedPath(parsed));
        using var progress = new ProgressLine(terminal, "Reading");
        using var reader = new CaseReader(
            file,
            model,
            Choices(parsed),
            options with
            {
                Skipped = skipped,
                Progress = progress.Report,
                Clock = terminal.Clock,
            }
        );
        var isEmpty = true;
        for (; reader.MoveNext(); isEmpty = false)
        {
            take(reader);
        }

        // A night with no cases is fine. One on which no row can be read is a broken export.
        if (isEmpty && reader.Skipped > 0)
        {
            throw reader.NoCases();
        }

        progress.Clear();
        terminal.Tell(reader.Notes, reader.Warnings);
    }

    private static Option<string[]> Repeatable(string name, string helpName, string description) =>
        new(name)
        {
            Description = $"{description} May be repeated.",
            HelpName = helpName,
            Arity = ArgumentArity.OneOrMore,
        };

    public static Dictionary<string, string> Columns(string[] pairs, string flag)
    {
        var columns = new Dictionary<string, string>();
        foreach (var pair in pairs)
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } role, var name])
            {
                throw RevisionGridException.Invalid(
                    "column",
                    $"--{flag} takes ROLE=NAME, such as score=risk_pct, not {CellText.Quote(pair)}."
                );
            }

            if (columns.Keys.Any(other => CellText.Fold(other) == CellText.Fold(role)))
            {
                throw RevisionGridException.Invalid("column", $"--{flag} is given twice for {CellText.Quote(role)}. Keep one.");
            }

            columns[role] = name;
        }

        return columns;
    }
}
