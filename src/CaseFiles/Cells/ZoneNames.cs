using System.Collections.Frozen;

namespace RevisionGrid.CaseFiles;

/// <summary>The abbreviations of time zones. Some stand for several, and those are never guessed.</summary>
internal static class ZoneNames
{
    private static readonly FrozenDictionary<string, Meaning[]> Known = new Dictionary<string, Meaning[]>
    {
        ["NST"] = [new(-3.5)],
        ["NDT"] = [new(-2.5)],
        ["AST"] = [new(-4, "America/Halifax"), new(3, "Asia/Riyadh")],
        ["ADT"] = [new(-3)],
        ["EST"] = [new(-5)],
        ["EDT"] = [new(-4)],
        ["CST"] = [new(-6, "America/Chicago"), new(8, "Asia/Shanghai"), new(-5, "America/Havana")],
        ["CDT"] = [new(-5, "America/Chicago"), new(-4, "America/Havana")],
        ["MST"] = [new(-7)],
        ["MDT"] = [new(-6)],
        ["PST"] = [new(-8, "America/Los_Angeles"), new(8, "Asia/Manila")],
        ["PDT"] = [new(-7)],
        ["AKST"] = [new(-9)],
        ["AKDT"] = [new(-8)],
        ["HST"] = [new(-10)],
        ["WET"] = [new(0)],
        ["WEST"] = [new(1)],
        ["BST"] = [new(1, "Europe/London"), new(6, "Asia/Dhaka")],
        ["IST"] = [new(5.5, "Asia/Kolkata"), new(1, "Europe/Dublin"), new(2, "Asia/Jerusalem")],
        ["IDT"] = [new(3)],
        ["CET"] = [new(1)],
        ["CEST"] = [new(2)],
        ["MEZ"] = [new(1)],
        ["MESZ"] = [new(2)],
        ["EET"] = [new(2)],
        ["EEST"] = [new(3)],
        ["MSK"] = [new(3)],
        ["WAT"] = [new(1)],
        ["CAT"] = [new(2)],
        ["SAST"] = [new(2)],
        ["EAT"] = [new(3)],
        ["PKT"] = [new(5)],
        ["HKT"] = [new(8)],
        ["SGT"] = [new(8)],
        ["JST"] = [new(9)],
        ["KST"] = [new(9)],
        ["AWST"] = [new(8)],
        ["ACST"] = [new(9.5)],
        ["ACDT"] = [new(10.5)],
        ["AEST"] = [new(10)],
        ["AEDT"] = [new(11)],
        ["NZST"] = [new(12)],
        ["NZDT"] = [new(13)],
    }.ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>None for an abbreviation that is not known.</summary>
    public static Meaning[] Meanings(string name) => Known.GetValueOrDefault(name, []);

    /// <summary>Null unless the name has one meaning, or the zone settles it.</summary>
    public static TimeSpan? Offset(string name, DateTime clock, TimeZoneInfo? zone)
    {
        var meanings = Meanings(name);
        if (meanings is [var only])
        {
            return only.Offset;
        }

        if (zone is null)
        {
            return null;
        }

        if (meanings is [])
        {
            return zone.GetUtcOffset(clock);
        }

        // The hour that comes twice in autumn has two offsets, and the name says which.
        var offsets = zone.IsAmbiguousTime(clock) ? zone.GetAmbiguousTimeOffsets(clock) : [zone.GetUtcOffset(clock)];
        var fitting = Array.Find(meanings, meaning => meaning.Zone == zone.Id)
            ?? Array.Find(meanings, meaning => offsets.Contains(meaning.Offset));
        return (fitting ?? Array.Find(meanings, meaning => meaning.Offset == zone.BaseUtcOffset))?.Offset;
    }

    /// <param name="Zone">One that uses the name so, where the name has other meanings.</param>
    internal sealed record Meaning(double Hours, string Zone = "")
    {
        public TimeSpan Offset => TimeSpan.FromHours(Hours);
    }
}
