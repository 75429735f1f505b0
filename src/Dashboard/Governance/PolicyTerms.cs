using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Governance;

internal sealed record PolicyTerm(string Label, string Meaning, Func<Policy, string> Value);

/// <summary>A policy in a committee's words.</summary>
internal static class PolicyTerms
{
    public static readonly PolicyTerm NewSiteMode = new("New sites start in", "The mode of a site from its first case.", policy =>
        policy.NewSiteMode.ToString()
    );

    public static readonly PolicyTerm MinOutcomes = new(
        "Outcomes before revising",
        "A live site serves the original score until it has learned this many outcomes.",
        policy => policy.MinOutcomes == 0 ? "No minimum" : Wording.Count(policy.MinOutcomes)
    );

    public static readonly PolicyTerm MaxShift = new(
        "Furthest move from the original",
        "In log-odds. At 0.7 a revision can about double or halve a patient's odds, and no more.",
        policy => policy.MaxLogOddsShift is { } shift ? $"{Exact(shift)} (odds × or ÷ {Wording.Number(Math.Exp(shift), "G3")})" : "No limit"
    );

    public static readonly PolicyTerm ShadowOnHarm = new("Shadow on harm", "A harm alarm puts a live site in shadow by itself.", policy =>
        policy.ShadowOnHarm ? "On" : "Off"
    );

    public static readonly PolicyTerm HoldOnBrokenFeed = new(
        "Hold on a broken feed",
        "A site whose feed is implausible serves what it knew before, until a governor resumes it. When off, it alerts and learns on.",
        policy => policy.HoldOnBrokenFeed is false ? "Off" : "On"
    );

    public static readonly PolicyTerm SecondPerson = new(
        "Second-person rule",
        "Every change that a governor makes to the model, a site or a case waits until another person approves it.",
        policy => policy.SecondPerson ? "On" : "Off"
    );

    public static readonly PolicyTerm QuietAfter = new(
        "Feed is quiet after",
        "Days with no case, or ten of the site's usual gaps if that is longer.",
        policy => Days(policy.QuietAfterDays)
    );

    public static readonly PolicyTerm OverdueAfter = new(
        "Outcome is overdue after",
        "Days after the case's outcome window has closed.",
        policy => Days(policy.OverdueAfterDays)
    );

    public static readonly PolicyTerm AllowedSites = new(
        "Allowed sites",
        "A case under any other new name is refused. Sites that exist already go on.",
        policy => policy.AllowedSites is [_, ..] names ? string.Join(", ", names) : "Any"
    );

    public static readonly PolicyTerm Retention = new(
        "Cases are kept",
        "Older ones are removed for good. What was learned, the monthly figures and the audit stay.",
        policy => policy.RetentionDays is > 0 and var days ? $"For {Days(days)}" : "For good"
    );

    public static readonly PolicyTerm[] All =
    [
        NewSiteMode,
        MinOutcomes,
        MaxShift,
        ShadowOnHarm,
        HoldOnBrokenFeed,
        SecondPerson,
        QuietAfter,
        OverdueAfter,
        AllowedSites,
        Retention,
    ];

    public static IEnumerable<string> Changes(Policy before, Policy after) =>
        All.Where(term => term.Value(before) != term.Value(after))
            .Select(term => $"{term.Label}: {term.Value(before)} → {term.Value(after)}")
            .DefaultIfEmpty("No term differs.");

    /// <summary>The terms that bound or gate the revision, in one line.</summary>
    public static string Summary(Policy policy)
    {
        string?[] parts =
        [
            policy.NewSiteMode is SiteMode.Live ? null : $"new sites start in {ContractJson.Name(policy.NewSiteMode)} mode",
            policy.MinOutcomes == 0 ? null : $"revises after {Wording.Count(policy.MinOutcomes, "outcome")}",
            policy.MaxLogOddsShift is { } shift ? $"odds move by a factor of at most {Wording.Number(Math.Exp(shift), "G3")}" : null,
            policy.ShadowOnHarm ? "shadow on harm" : null,
            policy.HoldOnBrokenFeed is false ? "does not hold on a broken feed" : null,
            policy.AllowedSites is [_, ..] ? "only listed sites" : null,
            policy.RetentionDays is > 0 and var days ? $"keeps cases for {Days(days)}" : null,
            policy.SecondPerson ? "changes need a second person" : null,
        ];
        return string.Join(", ", parts.OfType<string>().DefaultIfEmpty("restricts nothing"));
    }

    private static string Days(double days) => days == 1 ? "1 day" : $"{Exact(days)} days";

    private static string Exact(double value) => Wording.Number(value, "R");
}
