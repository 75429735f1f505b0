using System.Collections.Frozen;

namespace RevisionGrid.CaseFiles;

/// <summary>The ways exports spell nothing, yes and no.</summary>
internal static class CellText
{
    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> Missing = Words(
        "",
        ".",
        "NA",
        "N/A",
        "NULL",
        "NaN",
        "NaT",
        "<NA>",
        "#N/A",
        "#NULL!",
        "\\N",
        "(null)",
        "SYSMIS",
        "$SYSMIS"
    );

    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> Yes = Words(
        "true",
        "t",
        "yes",
        "y",
        "wahr",
        "vrai",
        "ja",
        "oui"
    );

    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> No = Words(
        "false",
        "f",
        "no",
        "n",
        "falsch",
        "faux",
        "nein",
        "non"
    );

    /// <summary>SAS and Stata also have missing values from .a to .z, and SAS has ._ as well.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) =>
        Missing.Contains(text) || (text is ['.', var letter] && (char.IsAsciiLetter(letter) || letter == '_'));

    /// <summary>Null if the text is neither 1 nor 0 in any spelling.</summary>
    public static bool? Flag(ReadOnlySpan<char> text) =>
        text switch
        {
            "0" => false,
            "1" => true,
            _ when Yes.Contains(text) => true,
            _ when No.Contains(text) => false,
            _ when NumberText.TryParse(text, NumberText.MarkOf(text, out _), out var number) && number is 0 or 1 => number == 1,
            _ => null,
        };

    /// <summary>Also drops the NULs that pad fixed-width exports, and byte-order marks left by joining files.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsPadding(text[0]))
        {
            text = text[1..];
        }

        while (!text.IsEmpty && IsPadding(text[^1]))
        {
            text = text[..^1];
        }

        return text;
    }

    /// <summary><see cref="Names.Fold"/> for any text at all, with a no-break space taken as a space.</summary>
    public static string Fold(string text)
    {
        try
        {
            return Names.Fold(text.Replace('\u00a0', ' '));
        }
        catch (ArgumentException)
        {
            // Text that is not valid Unicode cannot be normalised, and can match no valid name.
            return text;
        }
    }

    /// <summary>Only the letters and digits, for telling that two different names look alike.</summary>
    public static string Skeleton(string text) =>
        string.Concat(Fold(text).Select(c => c is >= '！' and <= '～' ? (char)(c - '！' + '!') : c).Where(char.IsLetterOrDigit));

    /// <summary>A cell as messages show it.</summary>
    public static string Quote(ReadOnlySpan<char> text) => text.Length <= 60 ? $"'{text}'" : $"'{Start(text)}...'";

    public static string QuoteAll(IReadOnlyCollection<string> texts, int most) =>
        string.Join(", ", texts.Take(most).Select(text => Quote(text))) + (texts.Count > most ? $" and {texts.Count - most} more" : "");

    /// <summary>"1 row", "1,200 rows".</summary>
    public static string Count(long count, string noun) => FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    private static ReadOnlySpan<char> Start(ReadOnlySpan<char> text) => text[..(char.IsHighSurrogate(text[56]) ? 56 : 57)];

    private static bool IsPadding(char c) =>
        c is not (> ' ' and < '\x7f') && (char.IsWhiteSpace(c) || c is '\0' or '\x1a' or '\ufeff' or '\u200b');

    private static FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> Words(params string[] words) =>
        words.ToFrozenSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
}
