namespace RevisionGrid.CaseFiles;

/// <summary>Reads a file's numbers, and settles 1,234 by the decimal mark of its other numbers.</summary>
/// <param name="columns">The columns that hold numbers.</param>
internal sealed class NumberCells(Table table, FileChoices choices, int[] columns)
{
    private DecimalMark? mark = choices.Decimal;
    private bool seenComma;

    /// <summary>A score never reaches the thousands, so its mark is always the decimal one. Null if the cell is not a number.</summary>
    public double? Score(ReadOnlySpan<char> text, ScoreScale scale)
    {
        var isPercent = NumberText.StripPercent(ref text);
        if (isPercent && scale == ScoreScale.Logit)
        {
            return null;
        }

        var mark = text.Contains(',') ? NumberText.MarkOf(text, out _) : DecimalMark.Point;
        seenComma |= mark == DecimalMark.Comma;
        return NumberText.TryParse(text, mark, out var score, isPercent && scale == ScoreScale.Probability) ? score : null;
    }

    /// <summary>A variable's value, where 95% is 95. Null if the cell is not a number.</summary>
    public double? Variable(DataRows row, int column)
    {
        var text = row[column];
        var isPercent = NumberText.StripPercent(ref text);
        var mark = NumberText.MarkOf(text, out var doubtful);
        if (doubtful && !isPercent && !row.IsNumber(column))
        {
            // Commas between the cells show that points are decimal, unless a number has said otherwise.
            var isPlain = this.mark is null && mark == DecimalMark.Point && table.IsCommaSeparated && !seenComma;
            mark = isPlain ? mark : this.mark ??= Survey() ?? throw Doubt(row, column);
        }
        else
        {
            seenComma |= mark == DecimalMark.Comma;
        }

        return NumberText.TryParse(text, mark, out var number) ? number : null;
    }

    /// <summary>The mark of all the numbers that show one, or null if none does or they disagree.</summary>
    private DecimalMark? Survey()
    {
        var marks = new HashSet<DecimalMark>();
        using var row = table.Rows();
        while (marks.Count < 2 && row.MoveNext())
        {
            foreach (var column in columns)
            {
                var text = row.Value(column);
                _ = NumberText.StripPercent(ref text);
                var mark = NumberText.MarkOf(text, out var doubtful);
                if (!doubtful && !row.IsNumber(column) && text.ContainsAny('.', ',') && NumberText.TryParse(text, mark, out _))
                {
                    marks.Add(mark);
                }
            }
        }

        return marks.Count == 1 ? marks.Single() : null;
    }

    private RevisionGridException Doubt(DataRows row, int column) =>
        table.File.Refuse(
            "decimal",
            $"{CellText.Quote(row[column])} could be a decimal or a number in the thousands, "
                + "and the file's other numbers do not settle it. "
                + $"To name the decimal mark, {choices.Remedy("decimal", "point", "comma")}.",
            row.Line,
            table.Columns[column]
        );
}
