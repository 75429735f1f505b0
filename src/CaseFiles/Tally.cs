namespace RevisionGrid.CaseFiles;

/// <summary>Counts rows of one kind and remembers the first, so that a warning is given once and says where to look.</summary>
internal sealed class Tally
{
    public int Count { get; private set; }

    public int FirstLine { get; private set; }

    public void Add(int line)
    {
        if (Count++ == 0)
        {
            FirstLine = line;
        }
    }

    public void AddIf(bool condition, int line)
    {
        if (condition)
        {
            Add(line);
        }
    }

    /// <summary>"1 row (row 7)", "12 rows (the first is row 7)".</summary>
    public override string ToString() => $"{CellText.Count(Count, "row")} ({(Count == 1 ? "" : "the first is ")}row {FirstLine})";
}
