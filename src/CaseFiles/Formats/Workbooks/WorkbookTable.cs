namespace RevisionGrid.CaseFiles;

/// <summary>Finds the sheet that holds the cases.</summary>
internal static class WorkbookTable
{
    /// <summary>For what an xls file cannot show, or an xlsx file that does not ask to be calculated.</summary>
    public const string MayBeUncalculated =
        "Formulas that were never calculated read as empty or 0: if the column has any, recalculate the workbook and save it.";

    private const string NotCalculated =
        "this cell holds a formula that was never calculated, so the workbook does not hold its value. "
        + "Open the workbook in a spreadsheet, recalculate it and save it.";

    /// <summary>The names of a workbook's sheets; none for any other file.</summary>
    public static IReadOnlyList<string> Sheets(InputFile file) =>
        WorkbookSize.IsWorkbook(file) ? [.. Survey(Readable(file), []).Select(sheet => sheet.Name)] : [];

    public static Table Open(InputFile given, FileChoices choices, HashSet<string> known)
    {
        var file = Readable(given);
        var sheets = Survey(file, known);
        var chosen = Choose(file, sheets, choices);
        var header = chosen.Header ?? throw Table.Empty(file);
        var table = new Table(given, header, chosen.Lines, () => new WorkbookRows(file, chosen.Index)) { IsWorkbook = true };
        if (sheets.Count > 1 && choices.Sheet is null)
        {
            table.Notes.Add($"The cases are read from the sheet {CellText.Quote(chosen.Name)}.");
        }

        if (chosen.LastMergedLine > header.Line)
        {
            table.Notes.Add("A cell that is merged over several rows gives its value to each of them.");
        }

        foreach (var (column, line) in SheetFormulas.NeverCalculated(file, chosen.Name, header.Line))
        {
            table.Unreadable[column] = (line, NotCalculated);
        }

        return table;
    }

    private static InputFile Readable(InputFile file)
    {
        WorkbookSize.Check(file);
        var usual = WorkbookPackage.InUsualLayout(file);
        if (usual != file)
        {
            WorkbookSize.Check(usual);
        }

        return usual;
    }

    private static Sheet Choose(InputFile file, List<Sheet> sheets, FileChoices choices)
    {
        var candidates = sheets.FindAll(sheet =>
            choices.Sheet is { } name ? CellText.Fold(sheet.Name) == CellText.Fold(name) : sheet is { IsVisible: true, Header: not null }
        );
        var wanted = Math.Min(2, candidates.Select(sheet => sheet.Header?.Known ?? 0).DefaultIfEmpty().Max());
        candidates.RemoveAll(sheet => sheet.Header?.Known < wanted);
        switch (candidates)
        {
            case [var only]:
                return only;
            case [] when choices.Sheet is null:
                throw Table.Empty(file);
            case []:
                var names = CellText.QuoteAll([.. sheets.Select(sheet => sheet.Name)], 20);
                throw file.Refuse("sheet", $"there is no sheet {CellText.Quote(choices.Sheet)}. The sheets are {names}.");
            default:
                var remedy = choices.Remedy("sheet", [.. candidates.Take(12).Select(sheet => sheet.Name)]);
                throw file.Refuse("sheet", $"more than one sheet could hold the cases. To say which, {remedy}.");
        }
    }

    private static List<Sheet> Survey(InputFile file, HashSet<string> known)
    {
        var sheets = new List<Sheet>();
        using var rows = new WorkbookRows(file);
        do
        {
            sheets.Add(new Sheet(sheets.Count, rows.Sheet, rows.IsVisible, rows.Lines, Header.Find(rows, known), rows.LastMergedLine));
        } while (rows.NextSheet());
        return sheets;
    }

    private sealed record Sheet(int Index, string Name, bool IsVisible, int Lines, Header? Header, int LastMergedLine);
}
