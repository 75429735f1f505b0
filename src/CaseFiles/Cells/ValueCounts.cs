namespace RevisionGrid.CaseFiles;

/// <summary>How often each value occurs. Only the first hundred different ones are told apart, so any column fits in memory.</summary>
internal sealed class ValueCounts
{
    private const int MostValues = 100;

    private readonly Dictionary<string, int> counts = new(StringComparer.OrdinalIgnoreCase);

    public int Total { get; private set; }

    public int Distinct => counts.Count;

    /// <summary>The commonest first.</summary>
    public List<(string Value, int Count)> Ranked =>
        [.. counts.Select(pair => (pair.Key, pair.Value)).OrderByDescending(pair => pair.Value)];

    public void Add(string value)
    {
        Total++;
        var shortened = value.Length > Limits.ValueLength ? value[..Limits.ValueLength] : value;
        if (counts.TryGetValue(shortened, out var count) || counts.Count < MostValues)
        {
            counts[shortened] = count + 1;
        }
    }

    /// <summary>"'1' in 51 rows, '2' in 9 rows".</summary>
    public override string ToString()
    {
        const int Shown = 5;
        var shown = Ranked.Take(Shown).Select(pair => $"{CellText.Quote(pair.Value)} in {CellText.Count(pair.Count, "row")}");
        return string.Join(", ", shown) + (Distinct > Shown ? ", and others" : "");
    }
}
