namespace RevisionGrid.CaseFiles;

/// <summary>Numbers a category's levels: the spec's in its order, then unknown ones as they appear.</summary>
internal sealed class LevelColumn
{
    private readonly Dictionary<string, double> bySpelling = [];
    private readonly Dictionary<string, int> byFolded = [];
    private readonly List<string> levels;

    public LevelColumn(IReadOnlyList<string> known)
    {
        levels = [.. known];
        Known = known.Count;
        for (var i = 0; i < Known; i++)
        {
            byFolded[CellText.Fold(known[i])] = i;
        }
    }

    public int Known { get; }

    public IReadOnlyList<string> Levels => levels;

    /// <summary>NaN if the value is missing. A level that the spec calls NA is a level.</summary>
    public double IndexOf(ReadOnlySpan<char> text)
    {
        if (bySpelling.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var index))
        {
            return index;
        }

        var spelling = text.ToString();
        return bySpelling[spelling] = Find(spelling);
    }

    private double Find(string spelling)
    {
        if (byFolded.TryGetValue(CellText.Fold(spelling), out var level))
        {
            return level;
        }

        return CellText.IsMissing(spelling)
            ? double.NaN
            : SameNumber(spelling) ?? Add(Names.Check(spelling, "the level", Limits.ValueLength));
    }

    /// <summary>
    /// Exports write the level 2 as 2.0, and the level 02 as 2. Fractions are left alone: 250.1 and 250.10 are different codes.
    /// </summary>
    private int? SameNumber(string text) =>
        NumberText.Of(text) is { } number
        && double.IsInteger(number)
        && Enumerable.Range(0, Known).Where(i => NumberText.Of(levels[i]) == number).ToList() is [var only]
            ? only
            : null;

    private int Add(string level)
    {
        levels.Add(level);
        return byFolded[CellText.Fold(level)] = levels.Count - 1;
    }
}
