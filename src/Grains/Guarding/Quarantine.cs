using System.Text.Json.Serialization;

namespace RevisionGrid.Grains;

/// <summary>What a site keeps out of its learning: everything while it holds, and the periods that have been set aside.</summary>
/// <param name="Periods">In order, and apart from each other.</param>
/// <param name="Unswept">The cases that have yet to be brought into line with the last change.</param>
internal sealed record Quarantine(FeedHold? Hold, CasePeriod[] Periods, CasePeriod? Unswept)
{
    public static Quarantine None { get; } = new(null, [], null);

    /// <summary>Whether a suspect outcome has been corrected during this hold, which says that the fault was no real change.</summary>
    public bool IsCorrected { get; init; }

    /// <summary>Whether no answer may be given yet. A hold has no revision until the site has relearned.</summary>
    [JsonIgnore]
    public bool IsUnfinished => Unswept is not null || Hold is { Revision: 0 };

    public bool SetsAside(DateTime caseTime) => Periods.Length > 0 && Array.Exists(Periods, period => period.Contains(caseTime));

    public bool Suspects(DateTime caseTime) => caseTime >= Hold?.From;

    public CasePeriod[] With(CasePeriod added)
    {
        var touching = Periods.Where(period => period.From <= added.To && period.To >= added.From).Append(added).ToList();
        var joined = new CasePeriod(touching.Min(period => period.From), touching.Max(period => period.To));
        return [.. Periods.Except(touching).Append(joined).OrderBy(period => period.From)];
    }

    public CasePeriod[] Without(CasePeriod removed)
    {
        CasePeriod[] Rest(CasePeriod period) =>
            [
                period with
                {
                    To = period.To < removed.From ? period.To : removed.From,
                },
                period with
                {
                    From = period.From > removed.To ? period.From : removed.To,
                },
            ];

        return [.. Periods.SelectMany(Rest).Where(period => period.From < period.To)];
    }
}

internal static class CasePeriods
{
    public static bool Contains(this CasePeriod period, DateTime time) => time >= period.From && time < period.To;
}
