namespace RevisionGrid.CaseFiles;

/// <summary>What one column holds, gathered in memory that does not grow with the file.</summary>
internal sealed class ColumnSurvey(int column)
{
    public const int MostLevels = 20;

    private const int MostSpellings = 10 * MostLevels;

    private readonly Dictionary<string, Level> bySpelling = [];
    private readonly Dictionary<string, Level> byFolded = [];
    private readonly List<double> numbers = [];
    private int sampled;
    private int percentSigns;

    /// <summary>Whether it has too many values to be a category. Its levels are then incomplete.</summary>
    public bool IsVaried => byFolded.Count > MostLevels || bySpelling.Count > MostSpellings;

    public IReadOnlyCollection<Level> Levels => byFolded.Values;

    /// <summary>Of the sampled rows, in the file's order.</summary>
    public IReadOnlyList<double> Numbers => numbers;

    /// <summary>Leaves room for a few mistyped cells, which the reader then names.</summary>
    public bool IsNumeric => numbers.Count > 0 && numbers.Count * 20L >= sampled * 19L;

    public bool IsWhole => numbers.TrueForAll(double.IsInteger);

    public bool HasPercentSigns => 2 * percentSigns > sampled;

    /// <summary>Every row is counted, so that a level which first appears late is not missed.</summary>
    public void Count(DataRows row, bool isEvent)
    {
        var text = row[column];
        if (IsVaried || CellText.IsMissing(text))
        {
            return;
        }

        if (!bySpelling.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var level))
        {
            var spelling = text.ToString();
            var folded = NumberText.Of(text) is { } whole && double.IsInteger(whole) ? CsvText.Number(whole) : CellText.Fold(spelling);
            level = bySpelling[spelling] = byFolded[folded] = byFolded.GetValueOrDefault(folded) ?? new Level(spelling);
        }

        level.Rows++;
        level.Events += isEvent ? 1 : 0;
    }

    public void Sample(DataRows row, Func<DataRows, int, double?> readNumber)
    {
        if (CellText.IsMissing(row[column]))
        {
            return;
        }

        sampled++;
        percentSigns += row[column] is [.., '%'] ? 1 : 0;
        if (readNumber(row, column) is { } number)
        {
            numbers.Add(number);
        }
    }

    public sealed class Level(string name)
    {
        public string Name => name;

        public int Rows { get; set; }

        public int Events { get; set; }
    }
}
