using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace RevisionGrid;

/// <summary>Names of tenants, models, sites, variables and levels are compared without regard to case or surrounding space.</summary>
internal static class Names
{
    /// <summary>The form in which names are compared. Stored keys are made of it, so it must never change.</summary>
    public static string Fold(string name) => name.Trim().Normalize(NormalizationForm.FormC).ToUpperInvariant().ToLowerInvariant();

    public static bool Same(string a, string b) => a == b || Fold(a) == Fold(b);

    /// <summary>Returns the text trimmed, or refuses it if it is empty, too long or not one line of valid text.</summary>
    public static string Check(string? text, string field, int limit = Limits.NameLength)
    {
        var trimmed = CheckText(text, field, limit);
        return trimmed.AsSpan().ContainsAnyInRange('\0', '\x1f')
            ? throw RevisionGridException.Invalid(field, $"{field} contains a control character, such as a tab or a line break.")
            : trimmed;
    }

    /// <summary>As <see cref="Check"/>, for a reason or note, which may run over several lines.</summary>
    public static string CheckText(string? text, string field, int limit = Limits.ReasonLength)
    {
        var trimmed = text?.Trim();
        if (string.IsNullOrEmpty(trimmed))
        {
            throw RevisionGridException.Invalid(field, $"{field} is required.");
        }

        if (trimmed.Length > limit && trimmed.EnumerateRunes().Skip(limit).Any())
        {
            throw RevisionGridException.Invalid(field, $"{field} is longer than the limit of {limit} characters.");
        }

        return IsText(trimmed) ? trimmed : throw RevisionGridException.Invalid(field, $"{field} is not valid Unicode text.");
    }

    /// <summary>Text that may be of any length, short enough to echo. Both ends stay, since a message ends with what is wrong.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public static string? Cut(string? text, int limit = Limits.NameLength)
    {
        if (text is null || text.Length <= limit)
        {
            return text;
        }

        var (end, start) = (limit / 2, text.Length - (limit / 2) + 1);
        end -= char.IsLowSurrogate(text[end]) ? 1 : 0;
        start += char.IsLowSurrogate(text[start]) ? 1 : 0;
        return $"{text[..end]}…{text[start..]}";
    }

    /// <summary>Whether both databases can store the text, and it can be normalised.</summary>
    public static bool IsText(ReadOnlySpan<char> text)
    {
        while (text.IndexOfAnyExceptInRange('\u0001', '\ud7ff') is >= 0 and var unusual)
        {
            if (Rune.DecodeFromUtf16(text[unusual..], out var rune, out var used) != OperationStatus.Done || rune.Value is 0 or 0xFFFE)
            {
                return false;
            }

            text = text[(unusual + used)..];
        }

        return true;
    }
}
