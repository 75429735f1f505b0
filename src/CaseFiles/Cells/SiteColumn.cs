namespace RevisionGrid.CaseFiles;

/// <summary>Numbers a file's sites as they appear, one number for all the spellings of a name.</summary>
internal sealed class SiteColumn
{
    private readonly Dictionary<string, int> bySpelling = [];
    private readonly Dictionary<string, int> byFolded = [];
    private readonly List<string> names = [];

    /// <summary>Each as first spelt.</summary>
    public IReadOnlyList<string> SiteNames => names;

    public IEnumerable<string> Warnings =>
        names
            .GroupBy(name => NumberText.Of(name) is { } code && name.Contains('.') ? CsvText.Number(code) : CellText.Skeleton(name))
            .Where(alike => alike.Key.Length > 0 && alike.Count() > 1)
            .Take(3)
            .Select(alike => CellText.QuoteAll([.. alike], 4))
            .Select(alike => $"The sites {alike} look alike but are kept apart. If they are one site, spell it one way.");

    /// <summary>Refuses a name that the server would.</summary>
    public int IndexOf(ReadOnlySpan<char> text)
    {
        if (bySpelling.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var index))
        {
            return index;
        }

        var name = Names.Check(text.ToString().Replace('\u00a0', ' '), Roles.Site);
        var folded = Names.Fold(name);
        if (!byFolded.TryGetValue(folded, out index))
        {
            byFolded[folded] = index = names.Count;
            names.Add(name);
        }

        return bySpelling[text.ToString()] = index;
    }
}
