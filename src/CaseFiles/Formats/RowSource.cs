namespace RevisionGrid.CaseFiles;

/// <summary>One pass over a file's rows as text, whatever its format: titles, blank rows and all.</summary>
internal abstract class RowSource : IDisposable
{
    /// <summary>Where the row starts, as an editor or a spreadsheet numbers it.</summary>
    public int Line { get; protected set; }

    public int Count { get; protected set; }

    /// <summary>Why the row has no cells to read, if so.</summary>
    public string? Fault { get; protected set; }

    public virtual bool IsBlank => NextFilled(0) < 0;

    /// <summary>Trimmed, and valid until the next row. Empty for a column that the row does not have.</summary>
    public ReadOnlySpan<char> this[int column] => (uint)column < (uint)Count ? Cell(column) : default;

    public abstract bool MoveNext();

    /// <summary>Whether the file stored the cell as a number, so that a point in it is surely decimal.</summary>
    public virtual bool IsNumber(int column) => false;

    public virtual bool IsQuoted(int column) => false;

    /// <summary>The first column from this one on that is not empty; negative if there is none.</summary>
    public int NextFilled(int column)
    {
        while (column < Count && Cell(column).IsEmpty)
        {
            column++;
        }

        return column < Count ? column : -1;
    }

    public string[] ToArray()
    {
        var cells = new string[Count];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = Cell(i).ToString();
        }

        return cells;
    }

    public abstract void Dispose();

    protected abstract ReadOnlySpan<char> Cell(int column);
}
