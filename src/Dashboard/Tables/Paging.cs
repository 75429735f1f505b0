using System.Globalization;

namespace RevisionGrid.Dashboard.Tables;

/// <summary>One page of a list. A page number that makes no sense gives the nearest that does.</summary>
public readonly record struct Paging(int Total, string? Wanted)
{
    public const int Size = 20;

    public int Pages => Math.Max(1, (Total + Size - 1) / Size);

    public int Page => Math.Clamp(int.TryParse(Wanted, CultureInfo.InvariantCulture, out var page) ? page : 1, 1, Pages);

    public int Skipped => (Page - 1) * Size;

    public int Last => Math.Min(Total, Skipped + Size);

    public IEnumerable<T> Of<T>(IEnumerable<T> all) => all.Skip(Skipped).Take(Size);
}
