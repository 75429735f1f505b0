namespace RevisionGrid.CaseFiles;

/// <summary>Reads outcomes: 1 and 0 in their usual spellings, or the values that the user names. A code is never guessed.</summary>
internal sealed class OutcomeColumn(Table table, FileChoices choices, int column, ReadOptions options, bool assumesNoEvent)
{
    /// <summary>With fewer rows, one kind of outcome alone is no surprise.</summary>
    private const int FewRows = 10;

    private readonly Codes eventCodes = new(choices.Events);
    private readonly Codes noEventCodes = new(choices.NoEvents);
    private Survey? survey;
    private int events;
    private int nonEvents;
    private int unknown;

    public IEnumerable<string> Warnings
    {
        get
        {
            if (column < 0)
            {
                yield break;
            }

            if (HasOnlyEvents)
            {
                // A night of outcomes coded 1 and 2 may hold no 2 to give the coding away.
                var coded = IsCoded || unknown > 0 ? "" : $" If 1 means no event, {choices.Remedy("event", "VALUE")} for the event's code.";
                yield return $"No outcome is 0: {OnlyEvents}{coded}";
            }

            if (events == 0 && nonEvents > 0 && choices.Events.Count > 0)
            {
                yield return $"No outcome is {CellText.QuoteAll(choices.Events, 5)}, so no case has the event. Check the spelling.";
            }
            else if (events == 0 && table.IsWorkbook && nonEvents + unknown >= FewRows)
            {
                yield return $"Every outcome is 0 or empty. {WorkbookTable.MayBeUncalculated}";
            }
        }
    }

    private bool IsCoded => choices.Events.Count + choices.NoEvents.Count > 0;

    private bool HasOnlyEvents => events >= FewRows && nonEvents == 0 && !assumesNoEvent;

    private string OnlyEvents =>
        $"there are {CellText.Count(events, "event")}, and {CellText.Count(unknown, "row")} without an outcome. "
        + "Learning from events alone drives every risk towards 100%. If a case with no outcome had no event, "
        + "set assumeNoEvent and outcomeWindowDays in the spec, or write 0 for it.";

    /// <summary>Null if the outcome is missing or cannot be read.</summary>
    public bool? Peek(DataRows row) => Meaning(row.Value(column));

    public RowFault? Read(DataRows row, out bool? outcome)
    {
        var text = row.Value(column);
        outcome = Meaning(text);
        if (outcome is not null || CellText.IsMissing(text))
        {
            return null;
        }

        var found = survey ??= Look();
        if (IsCoded)
        {
            var isTheOtherValue = choices.Events.Count > 0 && choices.NoEvents.Count == 0 && found.Unread.Distinct == 1;
            outcome = isTheOtherValue ? false : throw Unnamed(row, found);
            return null;
        }

        // Skipping the 2s of a column of 1s and 2s would drop every event, and make an event of every other case.
        var cause = $"{CellText.Quote(text)} is not 1 or 0, true or false, or yes or no";
        var isCode = found.Unread.Total > 10L * Math.Min(found.Events, found.NonEvents);
        if (isCode)
        {
            throw table.File.Refuse("event", $"{cause}. {Remedies(found)}", row.Line, table.Columns[column]);
        }

        return new RowFault(column, cause) { Remedy = () => Remedies(found), Field = "event" };
    }

    public void Count(bool? outcome)
    {
        events += outcome == true ? 1 : 0;
        nonEvents += outcome == false ? 1 : 0;
        unknown += outcome is null ? 1 : 0;
    }

    /// <summary>
    /// After the last row. A replay only shows the harm of learning from events alone, but a prior or an import would keep it.
    /// </summary>
    public void Finish()
    {
        var isKept = options.Use == FileUse.Baseline || options.KeepIds;
        if (isKept && HasOnlyEvents && unknown > 0)
        {
            throw table.File.Refuse("assumeNoEvent", $"no outcome is 0: {OnlyEvents}", column: table.Columns[column]);
        }
    }

    /// <summary>One spelling for 2 and 2.0, so that they count as one value.</summary>
    private static string Usual(string text) => NumberText.Of(text) is { } number ? CsvText.Number(number) : text;

    private bool? Meaning(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
        {
            return null;
        }

        if (!IsCoded)
        {
            return CellText.Flag(text);
        }

        return (eventCodes.Contains(text), noEventCodes.Contains(text)) switch
        {
            (true, true) => throw RevisionGridException.Invalid("event", $"{CellText.Quote(text)} is named as both event and no event."),
            (false, false) => null,
            var (isEvent, _) => isEvent,
        };
    }

    private Survey Look()
    {
        var found = new Survey();
        foreach (var text in table.Values(column))
        {
            var meaning = Meaning(text);
            if (meaning is null && CellText.IsMissing(text))
            {
                continue;
            }

            found.All.Add(Usual(text));
            found.Events += meaning == true ? 1 : 0;
            found.NonEvents += meaning == false ? 1 : 0;
            if (meaning is null)
            {
                found.Unread.Add(Usual(text));
            }
        }

        return found;
    }

    private string Remedies(Survey found)
    {
        var holds = $"The column holds {found.All}.";
        if (found.All.Distinct > FewRows)
        {
            var remedy = choices.ColumnRemedy(Roles.Outcome, "NAME");
            return $"{holds} If another column holds the outcome, {remedy}; otherwise correct the rows.";
        }

        if (found.All.Distinct <= 2)
        {
            string[] rarestFirst = [.. found.All.Ranked.Select(pair => pair.Value).Reverse()];
            return $"{holds} To name the value that means the event, {choices.Remedy("event", rarestFirst)}.";
        }

        return $"{holds} {ForUnknown(found)} If the values are codes, {choices.Remedy("event", "VALUE")} for each that means the event, "
            + $"and {choices.Remedy("no-event", "VALUE")} for each that does not. Otherwise correct the rows.";
    }

    private string ForUnknown(Survey found)
    {
        var rarest = found.Unread.Ranked[^1].Value;
        return $"If {CellText.Quote(rarest)} means that the outcome is not known, {choices.MissingRemedy(Roles.Outcome, rarest)}.";
    }

    private RevisionGridException Unnamed(DataRows row, Survey found)
    {
        var cause =
            $"{CellText.Quote(row[column])} is named as neither event nor no event. The column holds {found.All}. "
            + $"For each value, {choices.Remedy("event", "VALUE")} or {choices.Remedy("no-event", "VALUE")}. {ForUnknown(found)}";
        return table.File.Refuse("event", cause, row.Line, table.Columns[column]);
    }

    private sealed class Survey
    {
        public ValueCounts All { get; } = new();

        public ValueCounts Unread { get; } = new();

        public int Events { get; set; }

        public int NonEvents { get; set; }
    }
}
