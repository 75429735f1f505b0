using Microsoft.AspNetCore.Components;

namespace RevisionGrid.Dashboard.Tables;

internal static class Filters
{
    /// <summary>Changes a filter in the address, and goes back to the first page of the list.</summary>
    public static void Refilter(this NavigationManager navigation, string name, string? value) =>
        navigation.NavigateTo(
            navigation.GetUriWithQueryParameters(
                new Dictionary<string, object?> { [name] = string.IsNullOrEmpty(value) ? null : value, ["page"] = null }
            ),
            replace: true
        );
}
