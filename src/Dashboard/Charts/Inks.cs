namespace RevisionGrid.Dashboard.Charts;

/// <summary>Chart colours. Original and revised are orange and blue, which stay apart under the common kinds of colour blindness.</summary>
internal static class Inks
{
    private static readonly string[] OnLight =
    [
        "#c2620a",
        "#1668ad",
        "#0b7d63",
        "#7b8998",
        "#1668ad",
        "#c2620a",
        "#0b7d63",
        "#a63d8f",
        "#6552c9",
        "#77700f",
    ];
    private static readonly string[] OnDark =
    [
        "#f2a457",
        "#6fb7f0",
        "#57d1b0",
        "#8494a5",
        "#6fb7f0",
        "#f2a457",
        "#57d1b0",
        "#ec93d8",
        "#ab9df5",
        "#cfc75a",
    ];

    public static string Colour(this Ink ink, bool dark) => (dark ? OnDark : OnLight)[(int)ink];
}
