using System.Globalization;
using System.Text.RegularExpressions;

namespace RevisionGrid.Grains;

/// <summary>How the audit and alerts point to a patient without saying who: by an entry of the site's journal.</summary>
internal static partial class EntryWords
{
    public static string Case(long entry) => string.Create(CultureInfo.InvariantCulture, $"The case of journal entry {entry}.");

    public static string Stay(long entry) => string.Create(CultureInfo.InvariantCulture, $"The stay of the case of journal entry {entry}.");

    /// <summary>The entry of the case that a text points to, if it does.</summary>
    public static long? Find(string text) =>
        Pointer().Match(text) is { Success: true } match ? long.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : null;

    [GeneratedRegex(@"case of journal entry ([0-9]{1,18})")]
    private static partial Regex Pointer();
}
