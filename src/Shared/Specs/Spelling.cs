namespace RevisionGrid;

/// <summary>Words for an error about a name that was not recognised.</summary>
internal static class Spelling
{
    /// <summary>A caller's text, short and free of control characters, to quote in an error.</summary>
    public static string Printable(string text)
    {
        var runes = text.EnumerateRunes()
            .Take(Limits.NameLength + 1)
            .Select(rune => System.Text.Rune.IsControl(rune) ? "?" : rune.ToString())
            .ToList();
        return runes.Count > Limits.NameLength ? string.Concat(runes.Take(Limits.NameLength)) + "…" : string.Concat(runes);
    }

    /// <summary>A sentence that offers the nearest known name, or else lists them all.</summary>
    public static string Suggest(string given, IReadOnlyList<string> known, string plural)
    {
        var typed = Printable(given).ToLowerInvariant();
        var nearest = known.MinBy(name => Edits(typed, name.ToLowerInvariant()));
        return nearest is not null && Edits(typed, nearest.ToLowerInvariant()) <= Math.Min(2, nearest.Length / 2)
            ? $"Did you mean \"{nearest}\"?"
            : $"The {plural} are: {(known.Count == 0 ? "none" : string.Join(", ", known))}.";
    }

    private static int Edits(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
