using System.Text;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Notices a new site whose name is probably a slip for another's.</summary>
internal static class Lookalikes
{
    // A new site reads the names that sort nearest to its own. With no limit, creating a network would grow with its square.
    private const int MostOnEachSide = 250;

    // "Ward A" and "Ward B" differ by one letter, and are both meant.
    private const int ShortestMisspeltWord = 4;

    public static async Task<NewAlert?> Notice(SiteLedger site, string name, bool imported)
    {
        if (site.Model.Policy.Policy.AllowedSites is [_, ..])
        {
            return null;
        }

        const string Sql = """
            with serving as not materialized (select id, name, site_key from sites where model = @Id and retired_at is null),
                 earlier as (select id, name from serving where site_key < @Site order by site_key desc limit @MostOnEachSide),
                 later as (select id, name from serving where site_key > @Site order by site_key limit @MostOnEachSide)
            select name from (select * from earlier union all select * from later) as near order by id
            """;
        var others = await site.Database.Read(connection =>
            connection.QueryAsync<string>(
                Sql,
                new
                {
                    site.Model.Id,
                    site.Key.Site,
                    MostOnEachSide,
                }
            )
        );
        var words = Words(name);
        return others.FirstOrDefault(other => Resemble(words, Words(other))) is { } meant
            ? new(site.Model.Subject(name), AlertKind.LookalikeSite, site.Now, site.Now, Notify: !imported)
            {
                Detail = $"If '{name}' is a slip for '{meant}', retire it and make its name an alias of that site.",
            }
            : null;
    }

    /// <summary>Runs of letters and digits, without case or accents.</summary>
    private static string[] Words(string name)
    {
        var letters = Names
            .Fold(name)
            .Normalize(NormalizationForm.FormKD)
            .Where(letter =>
                char.GetUnicodeCategory(letter)
                    is not (System.Globalization.UnicodeCategory.NonSpacingMark or System.Globalization.UnicodeCategory.Format)
            )
            .Select(letter => char.IsLetterOrDigit(letter) || char.IsSurrogate(letter) ? letter : ' ');
        return string.Concat(letters).Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    private static bool Resemble(string[] one, string[] other)
    {
        // "1-11" is not "11-1".
        static IEnumerable<string> Numbers(string[] words) =>
            words.Select(word => string.Concat(word.Where(char.IsDigit))).Where(digits => digits != "");

        var isSlip =
            string.Concat(one) == string.Concat(other)
            || (
                one.Length == other.Length
                && one.Zip(other).Where(pair => pair.First != pair.Second).ToList() is [var (a, b)]
                && AreOneSlipApart(a, b)
            );
        return isSlip && Numbers(one).SequenceEqual(Numbers(other));
    }

    /// <summary>A letter added, dropped or changed, or two swapped.</summary>
    private static bool AreOneSlipApart(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        if (Math.Min(a.Length, b.Length) < ShortestMisspeltWord)
        {
            return false;
        }

        var start = a.CommonPrefixLength(b);
        a = a[start..];
        b = b[start..];
        while (!a.IsEmpty && !b.IsEmpty && a[^1] == b[^1])
        {
            a = a[..^1];
            b = b[..^1];
        }

        return Math.Max(a.Length, b.Length) == 1 || (a is [var first, var second] && b.SequenceEqual([second, first]));
    }
}
