using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Holds;

/// <summary>Holds, stopped sites and periods set aside, said alike on every page.</summary>
internal static class HoldWords
{
    public static string State(SiteStatus site) => site.Damage is null ? "On hold" : "Stopped";

    /// <summary>What clinicians get from a site that is on hold or stopped. It is true under any policy.</summary>
    public static string Getting(SiteStatus site) =>
        site switch
        {
            { Damage: not null } => "Clinicians get no risk: every call is refused.",
            { Mode: SiteMode.Shadow } => "Clinicians get the original score, as the site is in shadow.",
            { Mode: SiteMode.Frozen } => $"Clinicians get revision {site.Revision}, at which the site is frozen.",
            _ => $"Clinicians get risks that use nothing learned from cases since {Wording.Day(site.Hold!.From)}.",
        };

    public static string Of(CasePeriod period)
    {
        if (period.From.UtcDateTime.TimeOfDay != TimeSpan.Zero || period.To.UtcDateTime.TimeOfDay != TimeSpan.Zero)
        {
            return $"{Wording.Moment(period.From)} to {Wording.Moment(period.To)}";
        }

        var (first, last) = (Wording.Day(period.From), Wording.Day(period.To.AddTicks(-1)));
        return first == last ? first : $"{first} to {last}";
    }

    public static string Of(ChangeResult result, string done) => result.Status is ChangeStatus.Proposed ? Wording.Of(result) : done;
}
