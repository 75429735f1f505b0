namespace RevisionGrid.Revision;

/// <summary>The episodes of a table's rows, numbered from 0 in order of first appearance. Two sites never share one.</summary>
internal sealed class EpisodeColumn
{
    private readonly List<int> numbers = [];
    private readonly List<(string Name, int FirstRow)> episodes = [];
    private readonly Dictionary<(int Site, string Name), int> numberByName = [];

    public int Count => episodes.Count;

    public int this[int row] => numbers[row];

    public string Name(int episode) => episodes[episode].Name;

    /// <summary>The episode's first row in the table, which need not be its earliest.</summary>
    public int FirstRow(int episode) => episodes[episode].FirstRow;

    public void Add(int site, string name)
    {
        if (!numberByName.TryGetValue((site, name), out var number))
        {
            numberByName[(site, name)] = number = episodes.Count;
            episodes.Add((name, numbers.Count));
        }

        numbers.Add(number);
    }
}
