namespace RevisionGrid.CaseFiles;

/// <summary>
/// Decides why rows have one cell more than the header. R's write.table starts each with a row name, and other exports end each with a
/// separator. If R's last column is empty the two have the same shape, and the wrong choice reads every column from its neighbour.
/// </summary>
internal static class RowNames
{
    public static bool ArePresent(InputFile file, Header header, char separator, FileChoices choices)
    {
        var width = header.Cells.Length + 1;
        if (header.RowWidth != width)
        {
            return false;
        }

        if (choices.RowNames is { } chosen)
        {
            return chosen == YesOrNo.Yes;
        }

        // A row that is given twice does not stop a column from naming rows.
        var rows = header.Below.Where(row => row.Length == width).DistinctBy(row => string.Join('\t', row)).ToList();
        var firstCells = rows.ConvertAll(row => row[0]);
        var mayBeNames = firstCells.Distinct().Count() == rows.Count && !firstCells.Exists(cell => cell.Length == 0);
        var gain = Fit(header, choices, shift: 1) - Fit(header, choices, shift: 0);
        if (!mayBeNames || gain < 0)
        {
            return false;
        }

        var areNumbered = firstCells.TrueForAll(cell => NumberText.AllDigits(cell));
        if (rows.Exists(row => row[^1].Length > 0))
        {
            // Between commas, the extra cell may as well be the second half of a number with a decimal comma.
            return separator != ',' || header.QuotesOnlyText;
        }

        if (gain > 0 || (areNumbered && header.QuotesOnlyText))
        {
            return true;
        }

        var isFirstColumnData = !areNumbered && Roles.CanServe(Roles.Score, firstCells);
        if (isFirstColumnData || Fit(header, choices, shift: 0) == 0)
        {
            return false;
        }

        var cause =
            "each row has one cell more than the header. Either its first cell is a row name, as R writes, or it ends with a separator. "
            + $"To say whether there are row names, {choices.Remedy("row-names", "yes", "no")}.";
        throw file.Refuse("row-names", cause, header.Line);
    }

    /// <summary>How well the values suit the roles, if each name stands over the cell that many places to its right.</summary>
    private static int Fit(Header header, FileChoices choices, int shift)
    {
        var fit = 0;
        foreach (var role in (string[])[Roles.Score, Roles.Outcome, Roles.Time, Roles.Treated])
        {
            var name = choices.Columns.FirstOrDefault(choice => CellText.Fold(choice.Key) == role).Value ?? role;
            var column = Array.FindIndex(header.Cells, cell => CellText.Fold(cell) == CellText.Fold(name));
            var values = column < 0 ? [] : Array.FindAll(header.CellsBelow(column + shift), cell => !CellText.IsMissing(cell));
            if (values.Length > 0 && Roles.CanServe(role, values))
            {
                var isTypical = role == Roles.Score ? values.All(IsProbability) : values.All(cell => CellText.Flag(cell) is not null);
                fit += isTypical ? 2 : 1;
            }
        }

        return fit;
    }

    private static bool IsProbability(string cell) => NumberText.Of(cell) is >= 0 and <= 1;
}
