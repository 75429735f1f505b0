using System.Globalization;

namespace RevisionGrid.Grains;

internal static class PolicyRules
{
    private const double MostDays = 3650;

    public static void Check(Policy? policy)
    {
        var (field, rule) = policy switch
        {
            null => ("policy", "given"),
            { NewSiteMode: var mode } when !Enum.IsDefined(mode) => ("newSiteMode", "live, shadow or frozen"),
            { MinOutcomes: < 0 } => ("minOutcomes", "0 or more"),
            { MaxLogOddsShift: not (null or (>= 0 and <= 100)) } => ("maxLogOddsShift", "from 0 to 100, or null for no limit"),
            { QuietAfterDays: not (> 0 and <= MostDays) } => ("quietAfterDays", "above 0 and at most 3,650"),
            { OverdueAfterDays: not (>= 0 and <= MostDays) } => ("overdueAfterDays", "from 0 to 3,650"),
            { RetentionDays: < 0 or > 36_500 } => ("retentionDays", "from 1 to 36,500, or 0 to keep every case"),
            { AllowedSites.Count: > Limits.Sites } => ("allowedSites", "at most 20,000 names"),
            _ => (null, null),
        };
        if (field is not null)
        {
            throw RevisionGridException.Invalid(field, $"{field} must be {rule}.");
        }

        foreach (var name in policy!.AllowedSites ?? [])
        {
            Names.Check(name, "allowedSites");
        }
    }

    /// <summary>Gives a term that was added after the first release a value if it has none: the one before, or else its default.</summary>
    public static Policy Complete(Policy policy, Policy? before = null) =>
        policy with
        {
            HoldOnBrokenFeed = policy.HoldOnBrokenFeed ?? before?.HoldOnBrokenFeed ?? true,
            AllowedSites = policy.AllowedSites ?? before?.AllowedSites ?? [],
            RetentionDays = policy.RetentionDays ?? before?.RetentionDays ?? 0,
        };

    /// <summary>What a site records. The allowed sites bear on no answer, and every site would hold a copy of the list.</summary>
    public static Policy ForSite(Policy policy) => Complete(policy) with { AllowedSites = null };

    public static bool Allows(this Policy policy, string site) =>
        policy.AllowedSites is not [_, ..] names || names.Any(name => Names.Same(name, site));

    public static PolicyVersion Read(string document)
    {
        var stored = Document.Read<PolicyVersion>(document);
        return stored with { Policy = Complete(stored.Policy) };
    }

    public static void CheckMode(SiteMode mode, int? revision)
    {
        if (!Enum.IsDefined(mode))
        {
            throw RevisionGridException.Invalid("mode", "mode must be live, shadow or frozen.");
        }

        if (revision is not null && mode is not SiteMode.Frozen)
        {
            throw RevisionGridException.Invalid("revision", "revision goes only with the mode frozen.");
        }
    }

    public static string Describe(Policy policy) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"New sites start {ContractJson.Name(policy.NewSiteMode)}; outcomes before a revision is served: {policy.MinOutcomes}; "
                + $"furthest move in log-odds: {policy.MaxLogOddsShift?.ToString(CultureInfo.InvariantCulture) ?? "no limit"}; "
                + $"shadow on harm: {(policy.ShadowOnHarm ? "yes" : "no")}; second person: {(policy.SecondPerson ? "yes" : "no")}; "
                + $"quiet after {policy.QuietAfterDays} days; overdue after {policy.OverdueAfterDays} days; "
                + $"hold on a broken feed: {(policy.HoldOnBrokenFeed is false ? "no" : "yes")}; "
                + $"allowed sites: {(policy.AllowedSites is [_, ..] names ? Names.Cut(string.Join(", ", names), Limits.ReasonLength) : "any")}; "
                + $"cases are kept {(policy.RetentionDays > 0 ? $"for {policy.RetentionDays} days" : "for good")}."
        );
}
