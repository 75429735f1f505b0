namespace RevisionGrid.CaseFiles;

/// <summary>Values that the user has named. Letter case does not matter, and 999 is also 999.0.</summary>
internal sealed class Codes(IEnumerable<string> values)
{
    private readonly (string Text, double? Number)[] codes = [.. values.Select(value => (value.Trim(), NumberText.Of(value.Trim())))];

    public bool Contains(ReadOnlySpan<char> cell)
    {
        foreach (var (text, number) in codes)
        {
            if (cell.Equals(text, StringComparison.OrdinalIgnoreCase) || (number is not null && NumberText.Of(cell) == number))
            {
                return true;
            }
        }

        return false;
    }
}
