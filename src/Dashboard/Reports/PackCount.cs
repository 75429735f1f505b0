using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Reports;

internal static class PackCount
{
    /// <summary>What to say above a list that is empty or cut short. Null for any other.</summary>
    public static string? Of<T>(Shortlist<T> list, string whenEmpty) =>
        list.Total switch
        {
            0 => whenEmpty,
            _ when list.Total > list.Items.Count =>
                $"These are the newest {list.Items.Count} of {Wording.Count(list.Total)}. The dashboard has them all.",
            _ => null,
        };
}
