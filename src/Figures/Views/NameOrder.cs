using System.Globalization;

namespace RevisionGrid.Figures;

/// <summary>Names as people sort and search them: "Ward 9" before "Ward 10", and "hopital" finds "Hôpital".</summary>
internal static class NameOrder
{
    public static StringComparer Comparer { get; } =
        StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.IgnoreCase | CompareOptions.NumericOrdering);

    public static bool Matches(string name, string? search) =>
        CultureInfo.InvariantCulture.CompareInfo.IndexOf(
            name,
            search?.Trim() ?? "",
            CompareOptions.IgnoreCase | CompareOptions.IgnoreNonSpace
        ) >= 0;
}
